from django.db import models

from carriers.models import Account, ScopedQuerySet
from foundation.database.append_only import AppendOnly
from foundation.database.columns import MoneyColumn
from foundation.values.money import dollars


class WriteOff(AppendOnly):
    """Debt that the provider has given up on. The carrier is not told, so it is on no bill."""

    class Kind(models.TextChoices):
        WRITE_OFF = "write_off", "Write-off"
        REVERSAL = "reversal", "Write-off reversed"
        RECOVERY = "recovery", "Write-off recovered"

    CARRIER = "account__carrier"
    STAFF_ONLY = models.Q(pk__isnull=False)

    account = models.ForeignKey(Account, models.PROTECT, related_name="write_offs")
    date = models.DateField(db_index=True)
    kind = models.CharField(max_length=9, choices=Kind, default=Kind.WRITE_OFF)
    amount = MoneyColumn(help_text="A positive amount lowers the balance.")
    reason = models.TextField()
    reverses = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="reversed_by")

    objects = ScopedQuerySet["WriteOff"].as_manager()

    class Meta:
        verbose_name = "write-off"
        default_permissions = ["view"]
        permissions = [("write_off", "Can write off a balance")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {dollars(abs(self.amount))}"

    @property
    def can_be_reversed(self) -> bool:
        return self.kind == self.Kind.WRITE_OFF and not hasattr(self, "reversed_by")
