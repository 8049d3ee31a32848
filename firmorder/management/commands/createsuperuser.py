from typing import Any

from django.contrib.auth.management.commands import createsuperuser

from foundation.database.migrating import migrate


class Command(createsuperuser.Command):
    """Django's own, but it works on an installation that has never been started."""

    requires_migrations_checks = False

    def handle(self, *args: Any, **options: Any) -> None:
        migrate()
        super().handle(*args, **options)
