from typing import Any

from django.db import models

from carriers.models import Account, ScopedQuerySet
from foundation.database.columns import MoneyColumn
from foundation.values.money import dollars


class Finding(models.Model):
    """A difference between an account's facts and the books that an earlier release kept of them."""

    class Status(models.TextChoices):
        CREDITED = "credited"
        WAITING = "waiting"
        ACCEPTED = "accepted"
        DECLINED = "declined"

    CARRIER = "account__carrier"
    STAFF_ONLY = models.Q(pk__isnull=False)

    account = models.ForeignKey(Account, models.PROTECT, related_name="findings")
    found_on = models.DateField()
    subject = models.CharField(max_length=110, help_text="The correction, penalty, interest or month that differs.")
    amount = MoneyColumn(help_text="A positive amount is against the carrier.")
    name = models.CharField(max_length=240)
    reason = models.TextField()
    status = models.CharField(max_length=8, choices=Status, db_index=True)
    decided_on = models.DateField(null=True, blank=True)
    decision = models.TextField(blank=True)

    objects = ScopedQuerySet["Finding"].as_manager()

    class Meta:
        default_permissions = ["view"]

    def __str__(self) -> str:
        return f"{self.name} {dollars(self.amount)}"

    @property
    def page(self) -> tuple[Any, ...]:
        return ("findings",)
