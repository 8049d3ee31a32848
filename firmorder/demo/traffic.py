"""The demo's made-up traffic, entered a week at a time."""

import random
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from billing import actions
from billing.books import traffic
from billing.models import ProviderPvu, UsageTotal
from billing.usage.rules.traffic import Unit
from carriers.models import Account
from deadlines.frame import acting
from firmorder.demo.world import Happening, World
from foundation.values.dates import EARLIEST, add_days
from tariffs_app import actions as tariffs
from tariffs_app.rules.tariff_file import read_tariff_file

WEEKS = 9
TERMINATING = {"direction": "terminating"}
# By account: minutes or queries on a weekday, and of what kind.
STREAMS: dict[str, list[tuple[int, dict[str, Any]]]] = {
    "LKS-MI": [(9000, {"jurisdiction": "intrastate"}), (14000, TERMINATING), (2500, {"unit": Unit.QUERY})],
    "LKS-IN": [(4000, {"route": "tandem", "miles": 18, **TERMINATING})],
    "MSA-NM": [
        (6000, {"area": "qwest", "jurisdiction": "intrastate"}),
        (7000, {"area": "qwest", "route": "tandem", "miles": 12, "jurisdiction": "intrastate", **TERMINATING}),
        (3000, {"area": "qwest", "route": "tandem", "miles": 12, **TERMINATING}),
    ],
    "MSA-TX": [(2000, {"area": "att", "route": "tandem", "miles": 7})],
}


def happenings(world: World) -> Iterator[Happening]:
    tariffs.load(read_tariff_file(Path(__file__).with_name("made-up-rates.yaml")))
    ProviderPvu.objects.bulk_create(
        ProviderPvu(tariff=row, effective=EARLIEST, percent=10) for row in world.tariffs.values()
    )
    dice = random.Random(1)
    for account in Account.objects.select_related("carrier", "tariff").order_by("pk"):
        for week in range(WEEKS if account.ban in STREAMS else 0):
            day = add_days(world.today, -1 - 7 * week)
            yield day, partial(_a_week, account, day, dice)
        if account.ban == "LKS-MI":
            report = partial(actions.take, world.clerks["LKS"], account, "report_factors")
            yield add_days(world.today, -110), partial(report, {"piu": 60, "pvu_a": 40})
            yield add_days(world.today, -2), partial(report, {"piu": 65})


def _a_week(account: Account, last_day: date, dice: random.Random) -> None:
    days = [add_days(last_day, -back) for back in range(6, -1, -1)]
    with acting(account.pk, None) as act:
        UsageTotal.objects.bulk_create(
            UsageTotal(
                account=account,
                tariff=account.tariff,
                day=day,
                quantity=usual
                * dice.randint(85, 115)
                // (250 if day.weekday() > 4 else 100)
                * Unit(kind.get("unit", Unit.MINUTE)).stored_per_unit,
                **kind,
            )
            for day in days
            for usual, kind in STREAMS[account.ban]
        )
        traffic.received(act, days[0])
