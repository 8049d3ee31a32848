from django.db import models

from carriers.models.carrier import Carrier
from carriers.models.scoping import ScopedQuerySet
from carriers.models.user import User
from foundation import clock


class Invitation(models.Model):
    """An offer to join a carrier, deleted once it is taken up or withdrawn. Only a hash of its key is kept."""

    CARRIER = "carrier"

    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="invitations", db_index=False)
    email = models.EmailField()
    role = models.CharField(max_length=13, choices=User.Role)
    invited_by = models.ForeignKey(User, models.CASCADE, related_name="invitations")
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    objects = ScopedQuerySet["Invitation"].as_manager()

    class Meta:
        default_permissions = ["view"]
        ordering = ["email"]
        constraints = [models.UniqueConstraint(fields=["carrier", "email"], name="one_invitation_per_address")]

    def __str__(self) -> str:
        return self.email

    @property
    def expired(self) -> bool:
        return self.expires_at <= clock.now()
