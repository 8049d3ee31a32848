"""The processes that are measured."""

import os
import resource
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import django

from bench.findings import require
from drill.installation import healthy

HOST = "127.0.0.1"


class Cost(NamedTuple):
    seconds: float
    peak_mb: float
    done: int


def in_workers(*jobs: Callable[[], int]) -> Cost:
    """Run each job in a new process, all from one moment. A job returns how much it did. Their memory is added."""
    context = get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(len(jobs), context, django.setup) as pool:
        start = manager.Barrier(len(jobs))
        costs = [future.result() for future in [pool.submit(_timed, job, start) for job in jobs]]
    seconds, peaks, done = zip(*costs, strict=True)
    return Cost(max(seconds), sum(peaks), sum(done))


def _timed(job: Callable[[], int], start: Any) -> Cost:
    start.wait()
    began = time.perf_counter()
    done = job()
    return Cost(time.perf_counter() - began, peak_mb(), done)


def peak_mb() -> float:
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    # On Linux `ru_maxrss` starts at the parent's.
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10


@contextmanager
def web() -> Iterator[int]:
    """`firmorder web` with its defaults, on the database in use. Gives its port."""
    with socket.create_server((HOST, 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "django", "web", "--settings=bench.settings", f"--port={port}"]
    with Path(os.environ["FIRMORDER_HOME"], f"web-{port}.log").open("a+") as log:
        server = subprocess.Popen(command, stdout=log, stderr=log)
        try:
            while not healthy(port):
                log.seek(0)
                require(server.poll() is None, f"the web server stopped. {log.read()}")
                time.sleep(0.2)
            yield port
        finally:
            server.terminate()
            server.wait()
