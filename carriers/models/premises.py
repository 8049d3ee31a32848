from django.db import models

from carriers import codes
from carriers.models.carrier import Carrier
from carriers.models.scoping import ScopedQuerySet
from foundation.database import prepared


class Premises(models.Model):
    """A place where a carrier takes service."""

    CARRIER = "carrier"

    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="premises")
    clli = models.CharField("CLLI", max_length=11, help_text="Eight characters stand for the whole building.")
    address = models.CharField(max_length=200)
    on_net = models.BooleanField(
        "on-net", default=False, help_text="With facilities in place. Only such premises get the standard interval."
    )

    objects = ScopedQuerySet["Premises"].as_manager()

    class Meta:
        verbose_name_plural = "premises"
        ordering = ["clli"]
        constraints = [models.UniqueConstraint(fields=["carrier", "clli"], name="one_premises_per_clli")]

    def __str__(self) -> str:
        return f"{self.clli}, {self.address}"

    @classmethod
    def find(cls, carrier_id: int, clli: str) -> "Premises | None":
        """The carrier's premises with this very code, or its building. One that is on-net wins."""
        matches = _with_either_code(carrier_id, clli, clli[: codes.BUILDING_LENGTH])
        return max(matches, key=lambda premises: (premises.on_net, len(premises.clli)), default=None)


@prepared.query
def _with_either_code(carrier_id: int, one: str, other: str) -> models.QuerySet[Premises]:
    return Premises.objects.filter(carrier_id=carrier_id, clli__in=[one, other]).order_by()
