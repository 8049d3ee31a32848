"""Sending an action to the API until it is answered, and keeping a record that owes nothing to the database."""

import json
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from datetime import date
from enum import Enum
from functools import partial
from http.client import HTTPConnection, HTTPException
from itertools import cycle
from typing import Any, NamedTuple

from drill.servers import LOOPBACK

PATIENCE_SECONDS = 120


class Manner(Enum):
    ONCE = "once"
    TWINS = "twice at the same moment"
    AGAIN = "again after its answer, as if that were lost"


class Answer(NamedTuple):
    status: int
    body: Any


@dataclass
class Action:
    name: str
    key: str
    day: date
    account: int
    token: str
    path: str
    body: dict[str, Any]
    manner: Manner
    answers: list[Answer] = field(default_factory=list)

    @property
    def result(self) -> Any:
        """What the API said it did, or None if it did not acknowledge the action."""
        return next((answer.body for answer in self.answers if answer.status < 300), None)


class Client:
    """Shared by all threads."""

    def __init__(self, ports: list[int]) -> None:
        self.ports = cycle(ports)
        self.actions: list[Action] = []
        self.setbacks: list[str] = []  # why each retry was needed
        self.stopping = threading.Event()

    def send(self, *rivals: Action) -> None:
        """Send the actions at the same moment, and wait for every answer."""
        self.actions += rivals
        copies = [action for action in rivals for _ in range(2 if action.manner == Manner.TWINS else 1)]
        _at_once([partial(self._insist, action) for action in copies])
        for action in rivals:
            if action.manner == Manner.AGAIN:
                self._insist(action)

    def _insist(self, action: Action) -> None:
        give_up, pause = time.monotonic() + PATIENCE_SECONDS, 0.05
        while not self.stopping.is_set() and time.monotonic() < give_up:
            try:
                status, text = self._post(action)
            except (OSError, HTTPException):
                self.setbacks.append("cut off")
            else:
                # Any other 5xx is the product's fault, and stands as the answer.
                if status != 503:
                    action.answers.append(Answer(status, json.loads(text) if status < 500 else None))
                    return
                self.setbacks.append("answered 503")
            self.stopping.wait(pause := min(pause * 2, 1))

    def _post(self, action: Action) -> tuple[int, bytes]:
        headers = {
            "Authorization": f"Bearer {action.token}",
            "Content-Type": "application/json",
            "Idempotency-Key": action.key,
        }
        with closing(HTTPConnection(LOOPBACK, next(self.ports), timeout=60)) as connection:
            connection.request("POST", f"/api/v1/{action.path}", json.dumps(action.body).encode(), headers)
            response = connection.getresponse()
            return response.status, response.read()


def _at_once(jobs: list[Callable[[], None]]) -> None:
    start = threading.Barrier(len(jobs))

    def run(job: Callable[[], None]) -> None:
        start.wait()
        job()

    with ThreadPoolExecutor(len(jobs)) as pool:
        list(pool.map(run, jobs))
