"""Ids that a switch makes from the time and a counter often share DuckDB's hash."""

from datetime import date
from pathlib import Path

import pytest

from billing.models import UsageImport
from billing.usage.intake.actions import AlreadyImported
from tests.billing.usage.files import CALLS, counts, imported, totals

PAIR = (Path(__file__).parent / "cases/calls-similar-ids.csv").read_text().splitlines()


def calls(count):
    row = "{0:%Y%m%d}122602-SW01-{1:04},{0} 12:26:02,{2},LKS,MI,originating"
    return [row.format(date(2026, 9, 1 + n % 28), n // 28, 60 + n) for n in range(count)]


def saved_another_way(lines):
    return "\r\n".join(lines).replace(",", "\t").encode("utf-16")


def test_two_calls_with_similar_ids_both_count_and_only_once(world):
    record = imported(world, *PAIR)
    assert (counts(record), totals(record, "quantity")) == ((2, 2, 0, 0), [("60000",), ("600000",)])
    with pytest.raises(AlreadyImported):
        imported(world, saved_another_way(PAIR))


def test_true_repeats_are_still_found_among_similar_ids(world):
    assert counts(imported(world, CALLS, *calls(280), *calls(280)[::7])) == (320, 280, 0, 40)


def test_a_call_that_was_imported_alone_does_not_pass_for_a_file_with_its_lookalike(world):
    imported(world, *PAIR[:2])
    assert imported(world, *PAIR).accepted == 2


# What the first release stored for each file. It had read all of them in full, and dropped `lost` calls wrongly.
@pytest.mark.parametrize(
    ("lines", "accepted", "repeated", "lost", "fingerprint"),
    [
        ([CALLS, *calls(3), *calls(1)], 3, 1, 0, "05a8178375eec143e8f9192719b09dd7ffc87b17fdf53e97b0ac5e838cc91c06"),
        (PAIR, 1, 1, 1, "938b044bdf540959740ac0aea9442af9b936176607c97aba4913ef356aa31943"),
        (
            [CALLS, *calls(280), *calls(5)],
            *(264, 21, 16),
            "7ea3480d08f74c41a6ec6a23d280e63d4f031e14113a13166a5737b338e1f164",
        ),
    ],
)
def test_a_file_that_the_first_release_imported_is_known_again(world, lines, accepted, repeated, lost, fingerprint):
    earlier = imported(world, CALLS, "1,2027-02-10 09:00:00,60,AAA,NM,O")
    UsageImport.objects.update(fingerprint=fingerprint, read=accepted + repeated, accepted=accepted, repeated=repeated)
    with pytest.raises(AlreadyImported) as refused:
        imported(world, saved_another_way(lines))
    assert refused.value.earlier == earlier
    assert (f"mistook {lost} of the calls" in str(refused.value)) == bool(lost)
