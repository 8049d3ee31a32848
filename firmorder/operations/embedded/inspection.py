"""What a database file says of itself."""

import sqlite3
from pathlib import Path

from django.db.migrations.loader import MigrationLoader

from firmorder.operations.embedded.home import connect
from foundation.errors import BadFile

UPGRADE = "Upgrade Firmorder first."


def check_sound(path: Path) -> None:
    try:
        with connect(path) as database:
            (verdict,) = database.execute("PRAGMA integrity_check(1)").fetchone()
    except sqlite3.OperationalError:
        raise  # the disk's fault, and not the file's
    except sqlite3.DatabaseError as error:
        verdict = str(error)
    if verdict != "ok":
        raise BadFile(f"The database is damaged: {verdict.splitlines()[-1]}.")


def check_known(path: Path) -> None:
    """It is Firmorder's, and this version can bring it up to date."""
    with connect(path) as database:
        tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
        if not {"django_migrations", "ordering_order"} <= tables:
            raise BadFile("The database is not Firmorder's, or was never set up.")
        applied = set(database.execute("SELECT app, name FROM django_migrations"))
    shipped = MigrationLoader(None).disk_migrations
    known = {*shipped, *(key for migration in shipped.values() for key in migration.replaces)}
    if unknown := sorted(applied - known):
        raise BadFile(f"The database is from a newer version: it has the migration {'.'.join(unknown[0])}. {UPGRADE}")


def last_ids(path: Path) -> dict[str, int]:
    """The highest id that each table has given out, even if that row is gone."""
    with connect(path) as database:
        return dict(database.execute("SELECT name, seq FROM sqlite_sequence"))
