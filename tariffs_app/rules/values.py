"""Kinds of value that recur in a tariff file."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from foundation.files.structured import Words

Days = Annotated[int, Field(ge=1, le=366)]
Section = Annotated[Words, Field(max_length=40)]
Code = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{1,39}$")]
Percent = Annotated[Decimal, Field(ge=0, le=100, decimal_places=4)]
TariffCode = Annotated[str, Field(pattern=r"^[A-Z][A-Z0-9]{1,7}$")]
