"""Loading tariff files, and keeping closure days."""

from functools import cache
from pathlib import Path
from uuid import uuid4

from django.db import transaction

from foundation.errors import BadFile
from tariffs_app.models import ClosureDay, Revision, Tariff
from tariffs_app.rules.tariff_file import RevisionEntry, TariffFile, read_tariff_file
from tariffs_app.rules.terms import Terms


@transaction.atomic
def load(file: TariffFile) -> list[str]:
    """Add or update a tariff, all or nothing. Returns what became of each revision."""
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
def check(file: TariffFile) -> list[str]:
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


@cache
def shipped_files() -> list[TariffFile]:
    return [read_tariff_file(path) for path in sorted((Path(__file__).parent / "data").glob("*.yaml"))]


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
