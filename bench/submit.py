"""Complete ASRs through the API, against a bare DRF view that inserts one row behind the same server and token."""

import json
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from itertools import cycle, islice
from statistics import median
from uuid import uuid4

from bench import cast
from bench.databases import database, settle
from bench.findings import Finding, require
from bench.processes import HOST, web
from carriers.actions.tokens import issue_token
from carriers.models import Account
from firmorder.demo.samples import sample_asr
from ordering.models import Order

CLIENTS, ROUNDS, REQUESTS = 4, 7, 800
BARE, PLAIN, KEYED = "bare", "plain", "keyed"

Request = tuple[str, bytes, dict[str, str]]


def run(scale: float) -> Iterator[Finding]:
    each = max(int(REQUESTS * scale) // CLIENTS, 1)
    with database():
        accounts = cast.open_accounts(25 * CLIENTS)
        users = {account.carrier_id: cast.clerk(account.carrier) for account in accounts}
        tokens = {carrier_id: issue_token(user, user, "bench") for carrier_id, user in users.items()}
        settle()
        rates: dict[str, list[float]] = {BARE: [], PLAIN: [], KEYED: []}
        with web() as port:
            # In turns, so that a busy moment falls on all alike. The first round only warms up.
            for _ in range(ROUNDS + 1):
                for kind, found in rates.items():
                    sent = [
                        _request(kind, one, tokens[one.carrier_id]) for one in islice(cycle(accounts), each * CLIENTS)
                    ]
                    found.append(_rate(port, [sent[client::CLIENTS] for client in range(CLIENTS)]))
        placed = Order.objects.exclude(application_at=None).count()
        require(placed == 2 * (ROUNDS + 1) * each * CLIENTS, f"{placed} orders were submitted")
    bare, plain, keyed = (median(found[1:]) for found in rates.values())
    yield Finding(
        "submit",
        f"{plain:.0f} a second, bare {bare:.0f}: {plain / bare:.2f} times",
        "at least 0.3",
        plain / bare >= 0.3,
    )
    yield Finding("submit, idempotency key", f"{keyed:.0f} a second: {keyed / bare:.2f} times")


def _request(kind: str, account: Account, token: str) -> Request:
    headers, name = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}, uuid4().hex[:16]
    if kind == BARE:
        return "/api/bare/", json.dumps({"name": name, "number": 1}).encode(), headers
    body = json.dumps({**sample_asr(account.tariff), "pon": name}).encode()
    return "/api/v1/orders/", body, headers | ({"Idempotency-Key": name} if kind == KEYED else {})


def _rate(port: int, clients: list[list[Request]]) -> float:
    def send(requests: list[Request]) -> None:
        for path, body, headers in requests:
            # A connection for each, as a proxy makes, so that both workers get their share.
            link = HTTPConnection(HOST, port)
            link.request("POST", path, body, headers)
            response = link.getresponse()
            answer = response.read()
            link.close()
            require(response.status == 201, f"{path} answered {response.status}: {answer[:300]!r}")

    with ThreadPoolExecutor(len(clients)) as pool:
        began = time.perf_counter()
        list(pool.map(send, clients))
        return sum(map(len, clients)) / (time.perf_counter() - began)
