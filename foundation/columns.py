"""Model fields that several apps share."""

from typing import Any

from django.db import models


class MoneyColumn(models.DecimalField):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_digits": 14, "decimal_places": 2, **kwargs})
