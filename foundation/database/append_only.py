"""Tables that only grow, enforced by the database itself."""

from collections.abc import Iterable
from typing import Any

from django.apps import AppConfig
from django.db import connections, models
from django.db.backends.base.base import BaseDatabaseWrapper


class AppendOnly(models.Model):
    """Rows are inserted and never updated or deleted, through the ORM or raw SQL."""

    class Meta:
        abstract = True


def protect_after_migrate(app_config: AppConfig, using: str, **_: Any) -> None:
    # Not a migration: SQLite alters a table by copying it, which silently drops its triggers.
    connection = connections[using]
    tables = [model._meta.db_table for model in app_config.get_models() if issubclass(model, AppendOnly)]
    existing = connection.introspection.table_names() if tables else []
    with connection.cursor() as cursor:
        for table in tables:
            if table in existing:
                for statement in _triggers(connection, table):
                    cursor.execute(statement)


def unprotect(connection: BaseDatabaseWrapper, table: str) -> None:
    """For a migration that fills in a new column. The triggers come back when the migrations end."""
    trigger = f"{table}_no_update" if connection.vendor == "sqlite" else f"{table}_append_only ON {table}"
    with connection.cursor() as cursor:
        cursor.execute(f"DROP TRIGGER IF EXISTS {trigger}")


def _triggers(connection: BaseDatabaseWrapper, table: str) -> Iterable[str]:
    if connection.vendor == "sqlite":
        return [
            f"CREATE TRIGGER IF NOT EXISTS {table}_no_{verb} BEFORE {verb} ON {table} "
            f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
            for verb in ("update", "delete")
        ]
    return [
        "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        "RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END $$",
        f"CREATE OR REPLACE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()",
    ]
