"""The faults. Each says whether it landed: one that finds no work to interrupt does nothing, and is tried again."""

import os
import signal
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from random import Random

from drill.ambush import mid_action, mid_deadline, mid_notice
from drill.children import Child
from drill.installation import Installation
from drill.workload import Workload


@dataclass(frozen=True)
class Fault:
    name: str
    ambush: Callable[[Installation, Workload], AbstractContextManager[int | None]]
    harm: Callable[[Installation, int], None]

    def strike(self, installation: Installation, work: Workload) -> bool:
        with self.ambush(installation, work) as caught:
            if caught:
                self.harm(installation, caught)
            return bool(caught)


def _kill_and_replace(*children: Child | None) -> None:
    """As systemd would. The drill restarts only what it killed: the rest must recover by themselves."""
    for child in filter(None, children):
        child.stop(signal.SIGKILL)
    for child in filter(None, children):
        child.start()


def _kill_workers(installation: Installation, _: int) -> None:
    """All of them, since a receiver cannot tell which one is sending."""
    _kill_and_replace(*installation.workers)


def _restart_postgres(installation: Installation, _: int) -> None:
    installation.wait_for_workers()
    installation.postgres.restart()


def _crash_postgres(installation: Installation, _: int) -> None:
    installation.wait_for_workers()
    installation.postgres.kill()
    installation.postgres.start()


FAULTS = [
    Fault("web worker killed in an action", mid_action, lambda _, pid: os.kill(pid, signal.SIGKILL)),
    Fault("worker killed in a deadline", mid_deadline, lambda it, pid: _kill_and_replace(it.owner_of(pid))),
    Fault("workers killed in a webhook", lambda it, work: mid_notice(it.webhooks, work), _kill_workers),
    Fault("workers killed in an email", lambda it, work: mid_notice(it.mail, work), _kill_workers),
    Fault("beat killed in a sweep", mid_deadline, lambda it, _: _kill_and_replace(it.beat)),
    Fault("Redis flushed in a sweep", mid_deadline, lambda it, _: it.redis.flush()),
    Fault("Redis restarted in a sweep", mid_deadline, lambda it, _: it.redis.restart()),
    Fault("PostgreSQL restarted in a deadline", mid_deadline, _restart_postgres),
    Fault("PostgreSQL crashed in an action", mid_action, _crash_postgres),
]


def schedule(how_many: int, chance: Random) -> list[Fault]:
    """Every kind in turn, shuffled. The servers' come last, so that no fresh process can hide a failure to recover."""
    faults = [FAULTS[number % len(FAULTS)] for number in range(-how_many, 0)]
    shuffled, last = faults[:-4], faults[-4:]
    chance.shuffle(shuffled)
    return shuffled + last
