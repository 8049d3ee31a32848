"""Running the stories, a day at a time, on several threads."""

from concurrent.futures import Future, ThreadPoolExecutor
from datetime import date
from random import Random

from drill import days, stories
from drill.cast import Customer
from drill.client import Client
from drill.plan import Plan
from drill.stories import Clerk, Story
from foundation.values.dates import add_days


class Workload:
    def __init__(self, plan: Plan, client: Client, customers: list[Customer]) -> None:
        self.plan, self.client, self.customers = plan, client, customers
        self.chance = Random(plan.seed)
        self.pool = ThreadPoolExecutor(plan.clients)
        self.orders = 0
        self.under_way: list[tuple[Future[date | None], Story]] = []
        until = add_days(days.FIRST_DAY, plan.days * plan.stride)
        self.waiting = [
            (days.FIRST_DAY, stories.payments(Clerk(client, customer, f"PAY{customer.account}", plan.seed), until))
            for customer in customers
        ]

    def add_orders(self, how_many: int) -> None:
        for _ in range(how_many):
            self.orders += 1
            clerk = Clerk(self.client, self.chance.choice(self.customers), f"PO{self.orders}", self.plan.seed)
            self.waiting.append((days.today(), stories.order(clerk, self.orders)))

    def start_day(self) -> None:
        """Returns at once. A second call on one day finds nothing more to start."""
        today = days.today()
        due = [story for day, story in self.waiting if day <= today]
        self.waiting = [(day, story) for day, story in self.waiting if day > today]
        self.chance.shuffle(due)
        self.under_way += [(self.pool.submit(_go_on, story, today), story) for story in due]

    def busy(self) -> bool:
        return not all(future.done() for future, _ in self.under_way)

    def finish_day(self) -> None:
        self.start_day()
        self.waiting += [(day, story) for future, story in self.under_way if (day := future.result())]
        self.under_way = []

    def close(self) -> None:
        self.client.stopping.set()
        self.pool.shutdown(wait=False, cancel_futures=True)


def _go_on(story: Story, today: date) -> date | None:
    return next((day for day in story if day > today), None)
