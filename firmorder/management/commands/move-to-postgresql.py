from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import connection

from firmorder.operations.embedded import home
from firmorder.operations.embedded.move import move
from foundation.files.commands import refusing


class Command(BaseCommand):
    help = "Copy the embedded database into the empty one that DATABASE_URL names. Stop the server first."
    requires_system_checks = []

    def handle(self, *args: Any, verbosity: int, **options: Any) -> None:
        if connection.vendor != "postgresql":
            raise CommandError("Set DATABASE_URL to the empty PostgreSQL database that the data should move to.")

        def report(table: str, rows: int) -> None:
            if verbosity and rows:
                self.stdout.write(f"{rows:>12,} {table}")
                self.stdout.flush()

        with refusing("Nothing was moved"):
            rows = move(report)
        self.stdout.write(
            f"Moved {rows:,} rows, and found each the same in PostgreSQL. From now on, set DATABASE_URL for every "
            f"command.\nThe database in {home.folder()} is as it was, and must not be served again."
        )
