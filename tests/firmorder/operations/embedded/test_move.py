"""Beside the move of the kept demo in tests/upgrade, which goes on to order, bill and audit."""

import fcntl
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from decimal import Decimal

import psycopg
import pytest

from tests.upgrade.demo import BACKUP, succeed

pytestmark = pytest.mark.postgres

ODD_ROWS = """
    INSERT INTO django_session VALUES ('a_b', 'x', '2027-03-14 07:30:00.000001');
    INSERT INTO django_session VALUES ('B', 'a' || char(0), '2027-01-01 00:00');
    UPDATE billing_usageimport SET reject_file = x'00ff5c0a', notes = '["\\t\\u00e9\\\\N"]', first_rejects = 'null';
    UPDATE sqlite_sequence SET seq = 5000 WHERE name = 'ordering_order';
"""


def test_a_move_is_exact_or_leaves_nothing_and_happens_once(empty_database, installation):
    def embedded(sql):
        with closing(sqlite3.connect(installation.home / "firmorder.sqlite3")) as database:
            database.executescript(sql)
            return list(database.iterdump()), database.execute("SELECT sum(amount) FROM billing_entry").fetchone()[0]

    def value(sql):
        with psycopg.connect(empty_database) as database:
            return database.execute(sql).fetchone()[0]

    def refusal():
        done = installation.run("move-to-postgresql", DATABASE_URL=empty_database)
        assert (done.returncode, "Traceback" in done.stderr) == (1, False)
        return done.stderr

    succeed(installation, "restore", BACKUP)
    succeed(installation, "migrate", "mfa", "0001")  # as an earlier version would have left it
    embedded(ODD_ROWS)
    with (installation.home / "in-use.lock").open() as as_a_server_does:
        fcntl.flock(as_a_server_does, fcntl.LOCK_SH)
        assert "Stop the server" in refusal()

    assert "refuses a row of django_session" in refusal()
    assert value("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'") == 0

    before, cents = embedded("UPDATE django_session SET session_data = 'y' WHERE session_key = 'B'")
    succeed(installation, "move-to-postgresql", DATABASE_URL=empty_database)
    assert embedded("")[0] == before
    assert value("SELECT sum(amount) FROM billing_entry") == Decimal(cents) / 100 > 0
    assert value("SELECT max(expire_date) FROM django_session") == datetime(2027, 3, 14, 7, 30, 0, 1, UTC)
    assert value("SELECT reject_file FROM billing_usageimport") == b"\0\xff\\\n"
    assert value("SELECT notes FROM billing_usageimport") == ["\té\\N"]
    assert value("SELECT nextval(pg_get_serial_sequence('ordering_order', 'id'))") == 5001
    assert value("SELECT count(*) FROM django_migrations WHERE app = 'mfa'") > 1

    assert "is not empty" in refusal()
