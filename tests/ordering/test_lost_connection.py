from itertools import count

import pytest
from django.db import OperationalError, connection

from deadlines.sweep import sweep
from tests.world import history

pytestmark = pytest.mark.postgres


def cutting_at(statement):
    seen = count(1)

    def wrapper(execute, sql, params, many, context):
        if next(seen) == statement:
            sql, params, many = "SELECT pg_terminate_backend(pg_backend_pid())", None, False
        return execute(sql, params, many, context)

    return connection.execute_wrapper(wrapper)


def test_wherever_a_sweep_loses_the_database_no_deadline_is_blamed(committed_world, caplog, monkeypatch):
    monkeypatch.setattr("deadlines.heartbeat.record", lambda: None)  # Django's cache swallows the error.
    order = committed_world.place()
    before = history(order)
    committed_world.at("2027-03-12")
    for statement in count(1):
        try:
            with cutting_at(statement):
                sweep()
        except OperationalError:
            connection.close()
        else:
            break
    assert statement > 5
    assert caplog.messages == []
    assert len(history(order)) == len(before) + 1
