"""What people open all day, with a million orders, against a bare page and against a tenth as many orders."""

import re
import time
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from http.client import HTTPConnection
from random import Random
from statistics import quantiles

from django.test import Client

from bench import cast, order_book
from bench.databases import database
from bench.findings import Finding, at_most, require
from bench.processes import HOST, web
from carriers.actions.tokens import issue_token
from carriers.models import Carrier, User
from ordering.models import Order

ORDERS, REQUESTS, WARM_UP = 1_000_000, 200, 20

# Each page is asked for in all of these ways, in turn. The carrier is the busiest.
PAGES = {
    "queue": [
        *(f"staff /admin/{query}" for query in ("", "?state=confirmed", "?tariff=MI", "?who=unassigned", "?ccna=AAC")),
        "staff /admin/?part=later&page=2",
    ],
    "search": [
        *(f"staff /admin/orders/?search={text}" for text in ("PO{id}", "ASR-{id}", "340/HC/{id}", "PO{start}", "NONE")),
        *("staff /admin/orders/?state=held", "carrier /orders/?search=PO{start}", "carrier /orders/?search=PO"),
    ],
    "order page": ["staff /admin/orders/{id}/"],
    "API list": [
        *(f"carrier /api/v1/orders/{query}" for query in ("", "?state=confirmed", "?tariff=TX", "?search=PO{start}")),
        *("staff /api/v1/orders/", "staff /api/v1/orders/?ccna=AAC&state=completed"),
    ],
    "performance page": [f"staff /admin/performance/{query}" for query in ("", "?by=carrier", "?by=state&months=12")],
}
BARE = "staff /bare/"
MAY_SHOW_NO_ORDER = ("NONE", "{start}", "performance")


@dataclass
class Site:
    orders: int
    with_circuits: list[int]
    port: int
    headers: dict[str, dict[str, str]]

    def time(self, way: str, random: Random) -> float:
        any_order = random.randint(_first_to_seek(self.orders), order_book.FIRST_ID + self.orders)
        order_id = random.choice(self.with_circuits) if "/HC/" in way else any_order
        who, path = way.format(id=order_id, start=str(order_id)[:3]).split()
        link = HTTPConnection(HOST, self.port)
        began = time.perf_counter()
        link.request("GET", path, headers=self.headers[who])
        body = (response := link.getresponse()).read()
        seconds = time.perf_counter() - began
        link.close()
        require(response.status == 200, f"{path} answered {response.status}")
        # A page that wrongly showed nothing would be quick.
        if way == BARE:
            require(body.count(b"<tr>") == 50, f"{path} does not list 50 rows")
        elif "{id}" in way:
            require(f"/orders/{order_id}/".encode() in body, f"{path} does not show its order")
        elif self.orders >= ORDERS // 10 and not any(word in way for word in MAY_SHOW_NO_ORDER):
            require(bool(re.search(rb"ASR-\d{6}", body)), f"{path} shows no order")
        return seconds


def run(scale: float) -> Iterator[Finding]:
    orders, random = int(ORDERS * scale), Random(1)
    with ExitStack() as stack:
        sites = []
        for size in (orders // 10, orders):
            stack.enter_context(database())
            order_book.load(size)
            headers = {"staff": _headers(cast.staff()), "carrier": _headers(cast.clerk(Carrier.objects.get(pk=1)))}
            copies = Order.objects.filter(pk__gte=_first_to_seek(size), installed_circuits__isnull=False)
            with_circuits = list(copies.order_by("pk").values_list("pk", flat=True))
            sites.append(Site(size, with_circuits, stack.enter_context(web()), headers))
        for page, ways in PAGES.items():
            turns = range(WARM_UP + max(int(REQUESTS * min(scale * 10, 1)), len(ways)))
            times = [
                [*(site.time(ways[turn % len(ways)], random) for site in sites), sites[-1].time(BARE, random)]
                for turn in turns
            ][WARM_UP:]
            few, many, bare = (quantiles(one, n=20, method="inclusive")[-1] * 1000 for one in zip(*times, strict=True))
            yield at_most(3, page, f"p95 {many:.0f} ms with {orders:,} orders, bare {bare:.1f} ms", many / bare)
            yield at_most(1.5, f"{page}, growth", f"against {few:.0f} ms with a tenth as many", many / few)


def _first_to_seek(orders: int) -> int:
    """A lower id begins other orders' PONs, and those would fill the page."""
    return order_book.FIRST_ID + orders // 10 + 1


def _headers(user: User) -> dict[str, str]:
    (browser := Client()).force_login(user)
    return {
        "Cookie": "; ".join(f"{name}={cookie.value}" for name, cookie in browser.cookies.items()),
        "Authorization": f"Bearer {issue_token(user, user, 'bench')}",
    }
