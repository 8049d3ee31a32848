from typing import Any

from django.core.management.commands import migrate

from foundation.database.migrating import collecting_seldom, one_at_a_time


class Command(migrate.Command):
    """Django's own, but it takes turns with the processes that migrate as they start."""

    def handle(self, *args: Any, **options: Any) -> None:
        with one_at_a_time(), collecting_seldom():
            super().handle(*args, **options)
