from django.db import models

from carriers.models import Account
from foundation.columns import MoneyColumn


class RecurringCharge(models.Model):
    """One circuit's monthly price, for as long as that price holds."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="+", db_index=False)
    service_id = models.BigIntegerField(db_index=True)
    circuit_id = models.CharField(max_length=53)
    description = models.CharField(max_length=60)
    order_id = models.BigIntegerField(help_text="The order that set the price.")
    reference = models.CharField(max_length=100)

    price = MoneyColumn()
    minimum = MoneyColumn(help_text="The least that these charges may total.")
    starts_on = models.DateField()
    ends_on = models.DateField(null=True, blank=True)
    billed_through = models.DateField(null=True, blank=True)
    closed = models.BooleanField(default=False, help_text="Ended, and billed to its end.")

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["account"], name="recurring_open", condition=models.Q(closed=False))]

    def __str__(self) -> str:
        return self.circuit_id
