"""A tariff file: one state, in revisions."""

from datetime import date
from pathlib import Path
from typing import Annotated, Any
from zoneinfo import available_timezones

from pydantic import BeforeValidator, Field, ValidationError, field_validator

from foundation.errors import BadFile
from foundation.files.encoding import read_bytes
from foundation.files.structured import Day, Strict, Words, key_path, parse_document, problems_in
from tariffs_app.rules.rate_file import RateFile
from tariffs_app.rules.terms import Terms
from tariffs_app.rules.values import TariffCode

MOST_BYTES = 10**7


def _dated_or_not(value: object) -> object:
    if value is None:
        raise ValueError('must be a date, or "undated" for a filing that shows none')
    return None if value == "undated" else value


class RevisionEntry(Terms):
    effective: Annotated[Day | None, BeforeValidator(_dated_or_not)]
    filing: Words
    note: Annotated[str, Field(max_length=1000, pattern=r"^[^\x00]*$")] = ""

    def terms(self) -> dict[str, Any]:
        return self.model_dump(mode="json", include=set(Terms.model_fields))


class TariffFile(Strict):
    code: TariffCode
    name: Annotated[Words, Field(max_length=100)]
    time_zone: str
    latas: dict[Annotated[str, Field(pattern=r"^[0-9]{3}$")], Words] = {}
    revisions: Annotated[list[RevisionEntry], Field(min_length=1)]

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        if name not in available_timezones():
            raise ValueError("must be a time zone such as America/Denver")
        return name

    @field_validator("revisions")
    @classmethod
    def _one_a_day(cls, revisions: list[RevisionEntry]) -> list[RevisionEntry]:
        if len({revision.effective for revision in revisions}) < len(revisions):
            raise ValueError("two revisions have the same effective date")
        return sorted(revisions, key=lambda revision: revision.effective or date.min)


def read_tariff_file(path: Path) -> TariffFile | RateFile:
    if len(raw := read_bytes(path, MOST_BYTES + 1)) > MOST_BYTES:
        raise BadFile(f"A tariff file is at most {MOST_BYTES // 10**6} MB.")
    return parse_tariff_file(raw)


def parse_tariff_file(raw: bytes) -> TariffFile | RateFile:
    document = parse_document(raw)
    of_rates = isinstance(document, dict) and bool({"rates", "sheets"} & document.keys())
    try:
        return (RateFile if of_rates else TariffFile).model_validate(document)
    except ValidationError as error:
        raise BadFile(*(f"{key_path(at) or 'the file'}: {reason}" for at, reason in problems_in(error))) from None
