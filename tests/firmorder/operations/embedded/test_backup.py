"""The real commands, on the kept demo data."""

import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from zipfile import ZipFile

import pytest

from tests.processes import Installation, wait_for
from tests.upgrade.demo import BACKUP, ask, script, succeed

DATABASE = "firmorder.sqlite3"


def last_order(folder):
    with closing(sqlite3.connect(folder / DATABASE, timeout=60)) as database:
        return database.execute("SELECT max(id) FROM ordering_order").fetchone()[0]


@contextmanager
def orders_arriving(installation):
    before = last_order(installation.home)
    command = [sys.executable, "-m", "firmorder", *script("place_orders_until_stopped")]
    with subprocess.Popen(command, env=installation.env, cwd=installation.folder) as writer:
        try:
            wait_for(lambda: writer.poll() is not None or last_order(installation.home) > before)
            yield
            assert writer.poll() is None
        finally:
            writer.kill()


@pytest.mark.servers
def test_a_backup_taken_among_writes_comes_back_whole_and_loses_nothing(installation, tmp_path_factory):
    home = installation.home
    succeed(installation, "restore", BACKUP)
    server = installation.start("serve")
    with orders_arriving(installation):
        acknowledged = last_order(home)
        succeed(installation, "backup")
        then = last_order(home)
        wait_for(lambda: last_order(home) > then)
    (backup,) = installation.folder.glob("*.zip")
    assert backup.stat().st_mode & 0o777 == 0o600

    latest, refused = last_order(home), installation.run("restore", backup)
    assert (refused.returncode, last_order(home)) == (1, latest)
    assert "Stop the server" in refused.stderr
    assert "can be restored" in succeed(installation, "restore", backup, "--dry-run")

    with Installation(tmp_path_factory.mktemp("new")) as new:
        succeed(new, "restore", backup)
        assert acknowledged <= last_order(new.home) < latest
        assert (new.home / "secret-key").read_text() == (home / "secret-key").read_text()
        assert ask(new, "differences", "changeable") == [[], []]

    server.process.terminate()
    server.process.wait(60)
    with orders_arriving(installation):
        pass
    # The writer was killed, so its last orders are only in the log.
    assert (home / f"{DATABASE}-wal").stat().st_size
    said = succeed(installation, "restore", backup)
    (replaced,) = home.glob("replaced-*")
    assert str(replaced) in said
    assert last_order(home) < latest < last_order(replaced)
    assert ask(installation, "place_order", "differences") == [last_order(replaced) + 1, []]


def test_a_ruined_database_is_not_backed_up_and_is_kept_by_a_restore(installation):
    installation.home.mkdir()
    whole = ZipFile(BACKUP).read(DATABASE)
    ruined = whole[: len(whole) // 2].ljust(len(whole), b"\xff")
    (installation.home / DATABASE).write_bytes(ruined)
    refused = installation.run("backup")
    assert (refused.returncode, "damaged" in refused.stderr or "malformed" in refused.stderr) == (1, True)
    assert [path.name for path in installation.folder.iterdir()] == ["home"]

    (installation.home / DATABASE).write_bytes(b"not even a header" * 100)
    succeed(installation, "restore", BACKUP)
    (kept,) = installation.home.glob(f"replaced-*/{DATABASE}")
    assert kept.read_bytes() == b"not even a header" * 100
    assert last_order(installation.home)


def test_a_backup_of_nothing_is_refused(installation):
    refused = installation.run("backup", "b.zip")
    assert (refused.returncode, "Check FIRMORDER_HOME" in refused.stderr) == (1, True)


@pytest.mark.postgres
@pytest.mark.parametrize(("command", "tool"), [("backup", "pg_dump"), ("restore", "pg_restore")])
def test_on_postgresql_they_name_its_own_tools(empty_database, installation, command, tool):
    refused = installation.run(command, "b.zip", DATABASE_URL=empty_database)
    assert (refused.returncode, tool in refused.stderr) == (1, True)
