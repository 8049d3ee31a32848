from django.contrib.auth.models import AbstractUser
from django.db import models

from carriers.models.carrier import Carrier


class User(AbstractUser):
    """One of the provider's staff, or one of a carrier's people; never both."""

    class Role(models.TextChoices):
        ADMINISTRATOR = "administrator", "Administrator"
        ORDER = "order", "Can order"
        VIEW = "view", "View only"

    carrier = models.ForeignKey(
        Carrier, models.PROTECT, null=True, blank=True, related_name="users", help_text="Leave empty for staff."
    )
    role = models.CharField(
        max_length=13, choices=Role, default=Role.ORDER, help_text="What a carrier's user may do. Staff have groups."
    )

    class Meta:
        ordering = ["username"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(carrier=None) | models.Q(is_staff=False, is_superuser=False),
                name="staff_or_carrier",
                violation_error_message="A carrier's user cannot also be staff or a superuser.",
            )
        ]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def orders_for(self, carrier_id: int) -> bool:
        """Whether this user may take the carrier's own steps: as one of its people, or as staff on its behalf."""
        if self.carrier_id is None:
            return self.is_staff_with("ordering.act_for_carrier")
        return self.is_active and self.carrier_id == carrier_id and self.role != self.Role.VIEW

    def is_staff_with(self, permission: str) -> bool:
        return self.is_staff and self.has_perm(permission)
