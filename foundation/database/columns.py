"""Model fields that several apps share."""

from decimal import Decimal
from typing import Any

from django.db import models

from foundation.values.money import to_cents


class MoneyColumn(models.DecimalField):
    """Dollars and cents. SQLite would keep a decimal as a float, so there the column holds whole cents."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_digits": 14, "decimal_places": 2, **kwargs})

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> Any:
        if connection.vendor != "sqlite" or value is None or hasattr(value, "as_sql"):
            return super().get_db_prep_value(value, connection, prepared)
        return int(to_cents(self.to_python(value)).scaleb(2))

    def from_db_value(self, value: Decimal | None, expression: Any, connection: Any) -> Decimal | None:
        if value is None:
            return None
        return to_cents(Decimal(value).scaleb(-2) if connection.vendor == "sqlite" else value)
