from django.core.management import CommandError, call_command
from django.db import OperationalError


def migrate() -> None:
    """Bring the database up to date, quietly. Commands call this so that they work on a new installation."""
    try:
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    except OperationalError as error:
        raise CommandError(f"Cannot use the database; check DATABASE_URL or FIRMORDER_HOME. {error}") from None
