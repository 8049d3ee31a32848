"""`firmorder tariff check`, against a Python that only imports Django."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import tariffs_app
from bench.findings import Finding, at_most

ROUNDS = 15
BARE = ["-c", "import django.core.management, django.db.models, django.contrib.admin"]
CHECK = ["-m", "firmorder", "tariff", "check", str(Path(tariffs_app.__file__).parent / "data" / "michigan.yaml")]


def run(scale: float) -> Iterator[Finding]:
    # The first round only compiles the code, as installing it would.
    compiled = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": f"{os.environ['FIRMORDER_HOME']}/compiled"}
    postgresql = os.environ | compiled
    embedded = {name: value for name, value in postgresql.items() if name != "DATABASE_URL"}
    turn = [(BARE, embedded), (CHECK, embedded), (CHECK, postgresql)]
    rounds = [[_seconds(*one) for one in turn] for _ in range(1 + max(int(ROUNDS * scale), 5))][1:]
    bare, ours, with_driver = map(median, zip(*rounds, strict=True))
    yield at_most(3, "startup", f"{ours:.2f} s, bare {bare:.2f} s", ours / bare)
    yield Finding("startup, with DATABASE_URL", f"{with_driver:.2f} s: {with_driver / bare:.2f} times")


def _seconds(arguments: list[str], environment: dict[str, str]) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], env=environment, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began
