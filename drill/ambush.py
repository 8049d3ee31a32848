"""Catching a process in the middle of its work, and holding it there while a fault is made."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psycopg

from drill.installation import Installation
from drill.receivers import Listener
from drill.workload import Workload
from foundation import clock

SWEEP_SECONDS = 30  # at most, for a worker to come back after an earlier fault
NOTICE_SECONDS = 5

# Who has a transaction open that has read an account, and has locked or written a row.
AT_WORK = """
    SELECT DISTINCT split_part(application_name, ' ', 2)::int FROM pg_stat_activity JOIN pg_locks USING (pid)
    WHERE application_name LIKE %s AND state LIKE %s
        AND backend_xid IS NOT NULL AND relation = 'carriers_account'::regclass
"""
DUE = "SELECT 1 FROM deadlines_deadline WHERE due_at <= %s LIMIT 1"


@contextmanager
def mid_action(installation: Installation, work: Workload) -> Iterator[int | None]:
    """Gives a frozen web worker that has begun an action, or None if the day's work ended first."""
    work.start_day()
    with _frozen(installation, "web", lambda database: work.busy()) as pid:
        yield pid


@contextmanager
def mid_deadline(installation: Installation, work: Workload) -> Iterator[int | None]:
    """The same for a Celery worker. The clients wait until then, or they might apply the day's deadlines first."""
    give_up = time.monotonic() + SWEEP_SECONDS

    def hope(database: psycopg.Connection) -> bool:
        return time.monotonic() < give_up and bool(database.execute(DUE, [clock.now()]).fetchone())

    with _frozen(installation, "worker", hope) as pid:
        work.start_day()
        yield pid


@contextmanager
def mid_notice(receiver: Listener, work: Workload) -> Iterator[bool]:
    """Whether a notice is being held unanswered. It is then thrown away, so it arrives only if it is sent again."""
    first, held, over = threading.Lock(), threading.Event(), threading.Event()

    def admits() -> bool:
        if not first.acquire(blocking=False):
            return True
        held.set()
        over.wait()
        return False

    usual, receiver.admits = receiver.admits, admits
    try:
        work.start_day()
        while work.busy() and not held.wait(0.05):
            pass
        yield held.wait(NOTICE_SECONDS)
    finally:
        receiver.admits = usual
        over.set()


@contextmanager
def _frozen(installation: Installation, role: str, hope: Callable[[psycopg.Connection], bool]) -> Iterator[int | None]:
    with psycopg.connect(installation.postgres.url, autocommit=True) as database:

        def at_work(state: str) -> list[int]:
            return [pid for (pid,) in database.execute(AT_WORK, [f"{role} %", state])]

        while hope(database):
            for pid in filter(installation.owner_of, at_work("%")):
                with _stopped(pid):
                    # Looked at again, now that it cannot move: it may have committed in the meantime.
                    if pid in at_work("idle in transaction"):
                        yield pid
                        return
            time.sleep(0.01)
    yield None


@contextmanager
def _stopped(pid: int) -> Iterator[None]:
    try:
        os.kill(pid, signal.SIGSTOP)
        time.sleep(0.02)
        yield
    finally:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGCONT)
