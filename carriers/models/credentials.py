from hashlib import sha256
from typing import Self

from django.db import models

from carriers.models.scoping import ScopedQuerySet
from carriers.models.user import User


class TokenQuerySet(ScopedQuerySet["ApiToken"]):
    def visible_to(self, user: User) -> Self:
        """Within a carrier, only an administrator sees other people's."""
        tokens = super().visible_to(user)
        return tokens if user.is_staff or user.administers(user.carrier_id) else tokens.filter(user=user)


class ApiToken(models.Model):
    """Acts as its user. Only a hash is kept, so the secret is shown once."""

    CARRIER = "user__carrier"

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    prefix = models.CharField("starts with", max_length=12)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    objects = TokenQuerySet.as_manager()

    class Meta:
        verbose_name = "API token"
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix}…)"

    @staticmethod
    def digest_of(secret: str) -> str:
        # A fast hash is enough: the secret is 256 random bits, not a password.
        return sha256(secret.encode()).hexdigest()


class RememberedAnswer(models.Model):
    """The first answer to a request that carried an idempotency key."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    answer = models.JSONField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_per_key")]

    def __str__(self) -> str:
        return self.key
