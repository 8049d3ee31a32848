"""`firmorder web`, with real processes."""

import json
import socket
from urllib.parse import urlsplit

import psycopg
import pytest

from foundation.database.migrating import ADVISORY_LOCK
from tests.firmorder.operations.asking import ask
from tests.processes import alive, wait_for


@pytest.mark.servers
def test_it_keeps_its_settings_believes_no_proxy_logs_json_and_stops_gracefully(installation):
    (installation.folder / "own.py").write_text(
        "from firmorder.settings import *\nSECURE_REFERRER_POLICY, SECURE_HSTS_SECONDS = 'origin', 60"
    )
    server = installation.start("web", "--settings=own", "--workers=1", module="django")
    forged = ask(server.url, "/sign-in/", {"X-Forwarded-Proto": "https"})
    assert forged.getheader("Referrer-Policy") == "origin"
    assert forged.getheader("Strict-Transport-Security") is None  # Sent only over what is taken for https.

    assert ask(server.url, "/sign-in/", method="HEAD").status == 200

    address = ("127.0.0.1", urlsplit(server.url).port)
    with socket.create_connection(address, 60) as malformed:
        malformed.sendall(b"GET /invitation/s3cr3t/ HTTP/1.1 and more\r\n\r\n")
        assert b"400" in malformed.recv(100)
    children = server.descendants()
    with socket.create_connection(address, 60) as slow, slow.makefile("rb") as answer:
        slow.sendall(
            b"POST /sign-in/ HTTP/1.1\r\nHost: localhost\r\nCookie: firmorder_live_csrf=" + b"c" * 32 + b"\r\n"
            b"Content-Type: application/x-www-form-urlencoded\r\nContent-Length: 52\r\nExpect: 100-continue\r\n\r\n"
        )
        assert b"100 Continue" in answer.readline()
        server.process.terminate()
        slow.sendall(b"csrfmiddlewaretoken=" + b"c" * 32)
        assert b"200 OK" in answer.read()
    assert server.process.wait(60) == 0
    assert not any(alive(pid) for pid in children)

    lines = [json.loads(line) for line in server.log.read_text().splitlines()]
    assert {line["logger"] for line in lines} == {
        "gunicorn.error",
        "firmorder.request",
        "firmorder.operations.web_server",
    }
    assert "s3cr3t" not in server.log.read_text()


@pytest.mark.servers
def test_two_that_start_at_once_on_a_new_embedded_database_both_serve(installation):
    servers = [installation.launch("web", "--port=0", "--workers=1") for _ in range(2)]
    assert [ask(server.announced().url, "/healthz").status for server in servers] == [200, 200]


@pytest.mark.postgres
@pytest.mark.servers
def test_on_postgresql_they_migrate_in_turn_and_must_share_a_key(empty_database, installation):
    installation.env["DATABASE_URL"] = empty_database
    waiting = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'"
    with psycopg.connect(empty_database, autocommit=True) as database:
        database.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
        servers = [installation.launch("web", "--port=0", "--workers=1") for _ in range(2)]
        migration = installation.launch("migrate")
        wait_for(lambda: database.execute(waiting).fetchone()[0] == 3, 120)
    assert [ask(server.announced().url, "/healthz").status for server in servers] == [200, 200]
    assert migration.process.wait(120) == 0

    other_host = {"FIRMORDER_HOME": str(installation.folder / "other")}
    assert "FIRMORDER_SECRET_KEY must be set" in installation.run("web", "--port=0", **other_host).stderr
    changed = installation.start("web", "--workers=1", FIRMORDER_SECRET_KEY="0123456789" * 5)
    assert "not the key last used" in changed.log.read_text()
