from typing import TYPE_CHECKING, Self, TypeVar

from django.db import models

if TYPE_CHECKING:
    from carriers.models.user import User

M = TypeVar("M", bound=models.Model)


class ScopedQuerySet(models.QuerySet[M]):
    """The one place that decides who sees a row.

    A model names the path to its carrier in `CARRIER`, and may name in `STAFF_ONLY` the rows that a carrier never sees.
    """

    def visible_to(self, user: "User") -> Self:
        if user.carrier_id is None:
            meta = self.model._meta
            return self if user.is_staff and user.has_perm(f"{meta.app_label}.view_{meta.model_name}") else self.none()
        own = self.filter(**{self.model.CARRIER: user.carrier_id})  # type: ignore[attr-defined]
        hidden = getattr(self.model, "STAFF_ONLY", None)
        return own.exclude(hidden) if hidden else own
