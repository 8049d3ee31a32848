"""Keeping the drill, the benchmarks, the tests and `.ci/wheel` away from a real installation."""

import os

# How the variables begin that could lead a process to one.
OUTSIDE = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "FIRMORDER_", "DJANGO_", "CELERY_")


def isolated(*also: str) -> dict[str, str]:
    """This process's environment without those variables, nor any that begin with one of `also`."""
    return {name: value for name, value in os.environ.items() if not name.startswith(OUTSIDE + also)}


def isolate(*also: str) -> None:
    """Remove them from this process."""
    for name in os.environ.keys() - isolated(*also).keys():
        del os.environ[name]
