"""Loading tariff files, and keeping closure days."""

from functools import cache
from pathlib import Path
from uuid import uuid4

from django.db import transaction

from foundation.errors import BadFile
from tariffs_app.models import ClosureDay, Revision, Tariff
from tariffs_app.rules.rate_file import RateFile, SheetEntry, SheetTerms
from tariffs_app.rules.tariff_file import RevisionEntry, TariffFile, read_tariff_file
from tariffs_app.rules.terms import Terms


@transaction.atomic
def load(file: TariffFile | RateFile) -> list[str]:
    """Add or update a tariff or its outside rates, all or nothing. Returns what became of each revision or sheet."""
    if isinstance(file, RateFile):
        return [_store_sheet(code, file, sheet) for code in dict.fromkeys(file.tariffs) for sheet in file.sheets]
    tariff, _ = Tariff.objects.select_for_update().get_or_create(code=file.code, defaults={"time_zone": file.time_zone})
    stored = {revision.effective: revision for revision in tariff.revisions.all()}
    if tariff.time_zone != file.time_zone and any(revision.in_use() for revision in stored.values()):
        raise BadFile(f"time_zone: {tariff.code} is in use with {tariff.time_zone}, which cannot change")
    tariff.name, tariff.time_zone, tariff.stamp = file.name, file.time_zone, uuid4()
    tariff.latas = file.latas or tariff.latas
    tariff.save()
    return [
        f"{file.code} {entry.effective or 'undated'}: {_store(tariff, entry, stored.get(entry.effective))}"
        for entry in file.revisions
    ]


@transaction.atomic
def check(file: TariffFile | RateFile) -> list[str]:
    """What loading would do: the real thing, rolled back."""
    outcomes = load(file)
    transaction.set_rollback(True)
    return outcomes


def _store(tariff: Tariff, entry: RevisionEntry, stored: Revision | None) -> str:
    content = {"filing": entry.filing, "note": entry.note, "terms": entry.terms()}
    if stored is None:
        Revision.objects.create(tariff=tariff, effective=entry.effective, **content)
        return "added"
    # Parsed again, so that a key added to the format since then does not count as a change.
    stored_terms = Terms.model_validate(stored.terms).model_dump(mode="json")
    before = {"filing": stored.filing, "note": stored.note, **stored_terms}
    after = {"filing": entry.filing, "note": entry.note, **entry.terms()}
    changed = [key for key in after if after[key] != before[key]]
    if not changed:
        return "unchanged"
    if stored.in_use():
        raise BadFile(
            f"revisions: the revision effective {entry.effective or 'undated'} is in use, so its {', '.join(changed)} "
            "cannot change. Add a revision with a later effective date instead."
        )
    Revision.objects.filter(pk=stored.pk).update(**content)
    return "replaced"


def _store_sheet(code: str, file: RateFile, entry: SheetEntry) -> str:
    if not Tariff.objects.filter(code=code).update(stamp=uuid4()):
        raise BadFile(f"tariffs: there is no tariff {code}")
    content = {"filing": entry.filing, "terms": entry.terms()}
    tariff, label = Tariff.objects.get(code=code), f"{code} {file.carrier or file.rates} {entry.effective}"
    sheet, new = tariff.rate_sheets.get_or_create(ccna=file.carrier or "", effective=entry.effective, defaults=content)
    if new:
        return f"{label}: added"
    stored = SheetTerms.model_validate(sheet.terms)
    if (sheet.filing, stored.model_dump(mode="json")) == (entry.filing, entry.terms()):
        return f"{label}: unchanged"
    if sheet.in_use() and not _only_adds(stored, entry):
        raise BadFile(
            f"sheets: {label} has priced usage, so it can only gain elements, or rates at the end of an element's "
            "list. Add a sheet with a later effective date instead."
        )
    tariff.rate_sheets.filter(pk=sheet.pk).update(**content)
    return f"{label}: replaced"


def _only_adds(stored: SheetTerms, entry: SheetEntry) -> bool:
    """So that usage which still waits for a rate can get one."""
    kept = {
        code: element.model_copy(update={"rates": element.rates[: len(stored.elements[code].rates)]})
        for code, element in entry.elements.items()
        if code in stored.elements
    }
    return kept == stored.elements


@cache
def shipped_files() -> list[TariffFile]:
    files = map(read_tariff_file, sorted((Path(__file__).parent / "data").glob("*.yaml")))
    return [file for file in files if isinstance(file, TariffFile)]


def load_shipped() -> None:
    """Install the tariffs that come with the product. One that is already there is the operator's, and is left."""
    installed = set(Tariff.objects.values_list("code", flat=True))
    for file in shipped_files():
        if file.code not in installed:
            load(file)


@transaction.atomic
def close_day(closure: ClosureDay) -> None:
    closure.save()
    Tariff.objects.filter(pk=closure.tariff_id).update(stamp=uuid4())


@transaction.atomic
def reopen_day(closure: ClosureDay) -> None:
    closure.delete()
    Tariff.objects.filter(pk=closure.tariff_id).update(stamp=uuid4())


def switch_flow_through(tariff: Tariff, on: bool) -> None:
    Tariff.objects.filter(pk=tariff.pk).update(flow_through=on)
