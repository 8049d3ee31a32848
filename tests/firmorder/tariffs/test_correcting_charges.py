from decimal import Decimal

import pytest
from django.core.management import CommandError

from billing.models import Entry
from deadlines.models import Deadline
from notices.models import Event
from tests.firmorder.tariffs.texts import MICHIGAN, TEXAS, assert_audits_clean, balance, edited
from tests.world import everything, fresh

INSTALLATION = "      installation: {name: Installation, amount: 250.00, section: 6.2.E}\n"


@pytest.fixture(autouse=True)
def _books_stay_right(world):
    yield
    assert_audits_clean()


def post(world, code, reason="Work done", **work):
    return world.book(world.account(), "post_charge", code=code, reason=reason, **work).entries[0]


def test_an_order_charge_falls_at_once_and_rises_only_if_chosen(world, correct):
    world.confirmed()
    seen = []
    for price, *flags in (["80.00"], ["99.00"], ["99.00", "--higher"], ["99.00", "--higher"], ["70.00"]):
        correct(edited(MICHIGAN, "89.00", price), *flags)
        seen.append(balance(world))
    assert seen == ["80.00", "80.00", "99.00", "99.00", "70.00"]
    assert Event.objects.filter(kind="tariff.corrected").count() == 3


def test_other_tariffs_and_other_revisions_are_left_alone(world, tariff, correct):
    world.confirmed()
    world.confirmed(tariff="IN")
    later = edited(MICHIGAN, "2014-11-11", "2027-03-02")
    tariff("load", later)
    world.at("2027-03-02")
    world.confirmed(by=world.rival)
    correct(edited(later, "89.00", "80.00"))
    assert (balance(world), balance(world, "IN"), balance(world, user=world.rival)) == ("89.00", "89.00", "80.00")


@pytest.mark.parametrize(
    ("content", "change", "ends_at"),
    [
        ({"quantity": 3}, ("250.00", "25.00"), "164.00"),
        ({"level": "DS3"}, ("ds1s_per_ds3: 28", "ds1s_per_ds3: 2"), "589.00"),
        ({}, (INSTALLATION, ""), "89.00"),
    ],
)
def test_installation_is_priced_again_for_each_ds1(world, correct, content, change, ends_at):
    world.in_service(**content)
    correct(edited(MICHIGAN, *change))
    assert balance(world) == ends_at


def test_a_charge_that_the_old_text_lacked_reaches_open_orders_only(world, tariff, correct):
    tariff("load", edited(MICHIGAN, INSTALLATION, ""))
    world.in_service()
    order = world.confirmed(by=world.rival)
    assert f"{order.number}: Charges still to come are $250.00, not $0.00." in correct(MICHIGAN, "--higher")
    for name in ("ready", "accept_service"):
        world.do(order, name)
    assert (balance(world), balance(world, user=world.rival)) == ("89.00", "339.00")


def test_a_waived_charge_stays_waived(world, correct):
    world.book(world.confirmed().charges[0], "waive", reason="Goodwill")
    for price in ("80.00", "99.00"):
        correct(edited(MICHIGAN, "89.00", price), "--higher")
        assert balance(world) == "0.00"


def test_a_corrected_expedite_charge_is_still_reversed_when_its_date_is_missed(world, correct):
    world.confirmed(desired_date="2027-03-04")
    correct(edited(MICHIGAN, "114.00", "140.00"), "--higher")
    assert balance(world) == "229.00"
    world.sweep("2027-03-05")
    assert balance(world) == "89.00"


@pytest.mark.parametrize("step", ["cancel", "ready"])
def test_a_step_can_still_be_undone_after_a_correction(world, correct, step):
    order = world.do(world.confirmed(desired_date="2027-03-04"), step).order
    changes = (
        "Cancellation, amount: 50.00",
        "Cancellation, amount: 60.00",
        "date_change_days: 30",
        "date_change_days: 40",
    )
    correct(edited(MICHIGAN, *changes), "--higher")
    assert world.do(order, "undo", reason="A slip").order.state == "confirmed"
    assert balance(world) == "203.00"


def test_the_penalty_on_a_corrected_charge_falls_too(world, correct):
    world.confirmed(tariff="TX")
    world.sweep("2027-04-02")
    assert balance(world, "TX") == "90.34"
    correct(edited(TEXAS, "89.00", "10.00"))
    assert balance(world, "TX") == "10.15"


def test_nothing_reaches_back_more_than_three_years(world, correct):
    post(world, "record")
    world.sweep("2027-03-02")
    post(world, "record")
    world.sweep("2030-03-02")
    correct(edited(MICHIGAN, "amount: 8.00", "amount: 5.00"))
    assert balance(world) == "13.00"


def test_a_catalogue_charge_keeps_its_quantity_through_every_correction(world, correct):
    def priced(amount):
        return edited(MICHIGAN, "20.00, per: line", f"{amount}, per: line")

    post(world, "central_office_connection", quantity=3)
    post(world, "central_office_connection", reason="Looks like two (2 × $10.00 per pair)")
    correct(priced("5.00"))
    assert balance(world) == "20.00"
    post(world, "central_office_connection", quantity=4)
    correct(priced("6.00"), "--higher")
    assert balance(world) == "48.00"


@pytest.mark.parametrize(
    ("change", "ends_at"),
    [
        (("basic: 15.00, overtime: 20.00", "basic: 10.00, overtime: 15.00"), "35.00"),
        (("unit_minutes: 30", "unit_minutes: 60"), "35.00"),
        (("premium: 25.00", "premium: 1.00"), "50.00"),
    ],
)
def test_a_timed_charge_keeps_its_hours(world, correct, change, ends_at):
    post(world, "service_call", started_at="2027-02-26 16:15", minutes=61)
    correct(edited(MICHIGAN, *change))
    assert balance(world) == ends_at


def test_what_staff_priced_stands_and_a_new_way_of_pricing_is_pointed_out(world, correct):
    post(world, "overtime", amount="500")
    post(world, "restoral", amount="70")
    said = correct(edited(MICHIGAN, "Restoral of Service, pricing: case_by_case", "Restoral of Service, amount: 10"))
    assert (balance(world), said.count("priced in another way")) == ("570.00", 1)


def test_a_filed_price_that_the_tariff_never_had_is_credited(world, correct):
    post(world, "record", quantity=2)
    correct(edited(MICHIGAN, "      record: {name: Record Charge, amount: 8.00, section: 3.2.A}\n", ""))
    assert balance(world) == "0.00"


def test_a_back_dated_revision_takes_its_orders_only_as_a_correction(world, tariff, correct):
    early = world.confirmed()
    world.at("2027-03-03")
    late = world.confirmed()
    revision = edited(MICHIGAN, "2014-11-11", "2027-03-02", "89.00", "80.00")
    assert "covers the Application Date of 1 of its orders" in tariff("load", revision)
    assert (balance(world), fresh(late).revision_id) == ("178.00", early.revision_id)
    correct(revision)
    assert Entry.objects.get(amount=Decimal(-9)).order_id == late.pk
    assert fresh(late).revision_id != fresh(early).revision_id


def test_an_account_that_is_set_aside_stops_a_correction_but_no_plain_load(world, tariff, correct):
    world.confirmed()
    broken = Deadline.objects.create(
        account=world.account(), subject="x:1", kind="unknown", due_at="2027-01-01T00:00Z", rank=1
    )
    with pytest.raises(CommandError, match="could not be applied"):
        correct(edited(MICHIGAN, "89.00", "80.00"))
    assert "The amount is not known" in tariff("load", edited(MICHIGAN, "2014-11-11", "2027-03-01"))
    assert balance(world) == "89.00"
    broken.delete()


@pytest.mark.parametrize(
    ("verb", "flags", "message"),
    [
        ("load", ["--higher"], "only with load --correct"),
        ("load", ["--reason", "Why"], "only with load --correct"),
        ("check", ["--correct"], "only reads"),
        ("load", ["--correct", "--reason", " "], "reason: This field is required"),
        ("load", ["--correct", "--reason", "x" * 301], "at most 300"),
    ],
)
def test_flags_that_make_no_sense_are_refused(tariff, verb, flags, message):
    before = everything()
    with pytest.raises(CommandError, match=message):
        tariff(verb, edited(MICHIGAN, "89.00", "80.00"), *flags)
    assert everything() == before
