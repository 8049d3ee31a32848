import os
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest
from django.apps import apps
from django.db import connection
from hypothesis import HealthCheck, settings

from foundation.database.append_only import AppendOnly
from tests.processes import Installation
from tests.world import World

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    for marker, variable in (("postgres", "TEST_DATABASE_URL"), ("redis", "TEST_REDIS_URL")):
        if item.get_closest_marker(marker) and not os.environ.get(variable):
            pytest.skip(f"needs {variable}")


@pytest.fixture
def world(db):
    with World() as world:
        yield world


@pytest.fixture
def committed_world(transactional_db):
    """For tests that need real commits, such as those with threads."""
    with World() as world:
        yield world
    # Django empties the tables after such a test, and then signals a migration, which restores the triggers.
    with connection.cursor() as cursor:
        for table in (model._meta.db_table for model in apps.get_models() if issubclass(model, AppendOnly)):
            if connection.vendor == "sqlite":
                cursor.execute(f"DROP TRIGGER {table}_no_delete")
            else:
                cursor.execute(f"DROP TRIGGER {table}_append_only ON {table}")


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path) as installation:
        yield installation


@pytest.fixture
def empty_database():
    name, url = f"firmorder_{uuid4().hex}", os.environ["TEST_DATABASE_URL"]
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        yield urlsplit(url)._replace(path=name).geturl()
        admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
