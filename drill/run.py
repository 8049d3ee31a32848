"""The drill from start to end: set up, work under faults, let the workers finish, check."""

import time
from collections import deque
from collections.abc import Callable
from contextlib import closing
from random import Random

from django.db import connection

from deadlines.models import Deadline
from drill import days, faults, rigging
from drill.cast import make_customers
from drill.checks import actions, deadlines, notices, processes
from drill.client import Client
from drill.installation import Installation
from drill.plan import Plan
from drill.report import Report
from drill.workload import Workload
from foundation import clock
from foundation.database.migrating import migrate
from notices.models import Delivery, Email

LAST_STRETCH = 60  # days, in which every order that is still open ends, and every account is billed
STALL_SECONDS = 60


def run(plan: Plan, installation: Installation, tell: Callable[[str], None]) -> Report:
    chance = Random(plan.seed)
    days.begin()
    migrate()
    rigging.rig_database(plan.without)
    customers = make_customers(plan.carriers, installation.webhooks.url, chance)
    connection.close()  # It would not outlive the faults.
    installation.start()

    client = Client(installation.ports)
    with closing(Workload(plan, client, customers)) as work:
        landed = _work_under_faults(plan, installation, work, faults.schedule(plan.faults, chance), tell)
    # No client acts from here on, so what falls due is left to the workers alone.
    days.advance(LAST_STRETCH)
    _let_workers_finish()

    breaches = {
        "processes": list(processes.stops(installation)),
        "answers": list(actions.answers(client.actions)),
        "rivals": list(actions.rivals(client.actions)),
        "actions": [*actions.history(client.actions), *actions.rows(client.actions)],
        "charges": list(actions.charges()),
        "deadlines": list(deadlines.effects(client.actions, customers)),
        "webhooks": list(notices.webhooks(installation.webhooks)),
        "emails": list(notices.emails(installation.mail)),
        "audit": list(processes.audit(installation)),
    }
    return Report(installation, client, landed, breaches)


def _work_under_faults(
    plan: Plan, installation: Installation, work: Workload, schedule: list[faults.Fault], tell: Callable[[str], None]
) -> list[str]:
    pending, landed, day = deque(schedule), list[str](), 0
    while work.waiting or pending or work.orders < plan.orders:
        day += 1
        # Orders go on coming for as long as a fault has still to land.
        if pending or work.orders < plan.orders:
            work.add_orders(-(-plan.orders // plan.days))
        behind = len(landed) < plan.faults * day / plan.days
        if pending and behind and pending[0].strike(installation, work):
            landed.append(pending.popleft().name)
            tell(f"{days.today()}: {landed[-1]} ({len(landed)} of {plan.faults})")
        work.finish_day()
        days.advance(plan.stride)
    return landed


def _let_workers_finish() -> None:
    """Until nothing is left, or nothing moves. The checks then say what is missing."""
    last, moved_at = None, time.monotonic()
    while any(left := _backlog()) and time.monotonic() < moved_at + STALL_SECONDS:
        if left != last:
            last, moved_at = left, time.monotonic()
        time.sleep(0.5)


def _backlog() -> list[int]:
    # Waiting would not mend an account whose deadline fails time after time.
    broken = Deadline.objects.filter(failures__gt=1).values("account_id")
    # Deadlines first: the last of them queues its notices in the same commit.
    due = Deadline.objects.filter(due_at__lte=clock.now()).exclude(account_id__in=broken).count()
    return [due, *(model.objects.exclude(next_try_at=None).count() for model in (Email, Delivery))]
