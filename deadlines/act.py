from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from carriers.models import Account, User
from foundation.values.dates import start_of
from tariffs_app.rulebook import Edition, Rulebook, rulebook


@dataclass
class Act:
    """Who is acting, on which locked account, and when. A deadline has no actor, and acts at the instant it was due."""

    account: Account
    actor: User | None
    at: datetime

    @cached_property
    def today(self) -> date:
        return self.at.astimezone(self.account.tariff.zone).date()

    @property
    def rulebook(self) -> Rulebook:
        return rulebook(self.account.tariff)

    @property
    def edition(self) -> Edition:
        """The revision in force today."""
        return self.rulebook.on(self.today)

    def start_of(self, day: date) -> datetime:
        return start_of(day, self.account.tariff.zone)
