from django.db import models

from carriers.models import ScopedQuerySet
from foundation.database.append_only import AppendOnly
from foundation.documents.printout import Printout


class Document(AppendOnly):
    """Kept as issued: a later change to the order, the carrier or the provider does not touch it."""

    class Kind(models.TextChoices):
        FOC = "foc", "Firm Order Confirmation"
        DLR = "dlr", "Design Layout Report"
        COMPLETION = "completion", "Completion Notice"

    CARRIER = "order__carrier"

    order = models.ForeignKey("Order", models.PROTECT, related_name="documents", db_index=False)
    kind = models.CharField(max_length=10, choices=Kind)
    issue = models.PositiveSmallIntegerField(help_text="From 1, for each kind. The highest is the one in force.")
    date = models.DateField()
    content = models.JSONField()

    objects = ScopedQuerySet["Document"].as_manager()

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["order", "kind", "issue"], name="one_document_per_issue")]

    def __str__(self) -> str:
        return self.get_kind_display() + (f", issue {self.issue}" if self.issue > 1 else "")

    @property
    def printout(self) -> Printout:
        return Printout.model_validate(self.content)

    @property
    def filename(self) -> str:
        return f"{self.order.number}-{self.kind}-{self.issue}.pdf"
