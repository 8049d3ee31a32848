from calendar import monthrange
from datetime import date

import pytest
from django.db import DatabaseError, connection, transaction

from billing.actions import bill_run
from billing.books import monthly
from carriers.models import Carrier, Provider
from deadlines.models import Deadline
from foundation.errors import Refusal
from notices.models import Delivery, Email, Endpoint
from ordering import actions
from tests.billing.books import amounts, balance, billed, charge, disconnect, lines, open_account, service
from tests.world import everything


@pytest.mark.parametrize("bill_day", [28, 29, 30, 31])
def test_a_late_bill_day_does_not_drift_over_four_years(world, bill_day):
    account = open_account(world, "MI", bill_day)
    world.in_service(service="special", monthly="300")
    world.sweep("2031-03-02")
    months = [(2027 + (month + 2) // 12, (month + 2) % 12 + 1) for month in range(48)]
    bills = list(account.bills.order_by("pk"))
    assert [bill.date for bill in bills] == [date(*month, min(bill_day, monthrange(*month)[1])) for month in months]
    assert [bill.number for bill in bills] == [f"AAA-MI-{number:04}" for number in range(1, 49)]
    assert {str(bill.new_charges) for bill in bills[1:]} == {"300.00"}


def test_running_again_bills_nothing_twice_and_adds_no_second_penalty(world):
    account = billed(world, "TX").account
    world.sweep("2027-04-11")
    before = everything()
    assert world.sweep("2027-04-11 11:00") == 0
    assert everything() == before
    assert lines(account, "2027-04-10") == [("late_penalty", "15.00")]


def test_an_account_with_nothing_to_say_gets_no_bill_and_no_gap(world):
    account = billed(world, "MI").account
    world.book(account, "pay", amount="1000")
    world.at("2027-07-01")
    charge(world, account, "5")
    world.sweep("2027-07-11")
    issued = [(bill.sequence, str(bill.date)) for bill in account.bills.order_by("pk")]
    assert issued == [(1, "2027-03-10"), (2, "2027-04-10"), (3, "2027-07-10")]


def test_a_failing_account_is_set_aside_and_the_others_are_billed(world, monkeypatch):
    broken, sound = open_account(world, "MI"), open_account(world, "IN")
    for account in (broken, sound):
        charge(world, account, "10")
    real = monthly.price
    monkeypatch.setattr(monthly, "price", lambda act, **how: 1 / 0 if act.account == broken else real(act, **how))
    world.sweep("2027-03-11")
    assert (broken.bills.count(), sound.bills.count()) == (0, 1)
    assert "AAA-MI" in world.browser(world.staff).get("/admin/").text
    monkeypatch.undo()
    Deadline.objects.update(retry_at=None)
    world.sweep("2027-03-20")
    assert str(broken.bills.get().date) == "2027-03-10"


def test_the_preview_is_the_bill_that_comes_and_stores_nothing(world):
    account = service(world, "NM").account
    before = everything()
    shown = bill_run.preview(world.staff, account, lambda bill: amounts(bill.lines))
    assert everything() == before
    world.sweep("2027-03-11")
    assert (
        shown
        == lines(account, "2027-03-10")
        == [("access_order", "89.00"), ("monthly", "90.00"), ("monthly", "300.00")]
    )


def test_a_bill_keeps_its_addresses_and_its_pdf(world):
    Provider.objects.create(name="Old Name")
    bill = billed(world, "NM")
    download = lambda: world.browser(world.clerk).get(f"/bills/{bill.pk}/pdf/").content  # noqa: E731
    first = download()
    Provider.objects.update(name="New Name")
    Carrier.objects.update(address="2 Other Street")
    world.book(bill.lines.get(), "waive", reason="Goodwill")
    assert download() == first


@pytest.mark.parametrize("table", ["billing_entry", "billing_bill", "billing_payment", "notices_event"])
@pytest.mark.parametrize("sql", ["UPDATE {} SET date = '2020-01-01'", "DELETE FROM {}"])
def test_raw_sql_cannot_change_the_books(world, table, sql):
    world.book(billed(world, "MI").account, "pay", amount="1")
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql.format(table))


def test_a_bill_is_announced_by_email_and_webhook(world):
    Endpoint.objects.create(carrier=world.clerk.carrier, url="https://hooks.example/", secret="whsec_x")
    bill = billed(world, "MI")
    email = Email.objects.get(subject="Your bill: AAA-MI-0001")
    assert email.to == "desk@aaa.example"
    assert "$1,000.00" in email.body
    assert f"/bills/{bill.pk}/pdf/" in email.body
    assert Delivery.objects.get(event__kind="bill.issued").event.data["balance"] == "1000.00"


def test_an_order_s_circuits_share_a_line_and_one_can_leave_it(world):
    order = service(world, "MI", monthly="100", quantity=3)
    disconnect(world, "MI", order.circuit_ids[2:], "2027-04-20")
    world.sweep("2027-05-11")
    # 100.00 × 9/30. The third circuit's share is 33.33, of which 10 days cost 11.11.
    assert lines(order.account, "2027-03-10")[1:] == [("monthly", "30.00"), ("monthly", "100.00")]
    assert lines(order.account, "2027-05-10") == [("monthly", "-22.22"), ("monthly", "66.67")]


def test_a_change_of_price_is_prorated_and_starts_no_new_minimum(world):
    order = service(world, "MI")
    world.at("2027-04-20")
    world.in_service(service="special", activity="C", circuit_ids=order.circuit_ids, remarks="Faster", monthly="600")
    disconnect(world, "MI", order.circuit_ids, "2027-04-25")
    world.sweep("2027-06-11")
    # 10 of the 30 days billed at 300.00 were used, then 5 days at 600.00.
    assert lines(order.account, "2027-05-10")[1:] == [("monthly", "-200.00"), ("monthly", "100.00")]
    assert lines(order.account, "2027-06-10") == []


def test_a_longer_minimum_period_is_stated_foreseen_and_billed(world):
    account = open_account(world, "IN")
    order = world.place(tariff="IN", service="special")
    world.do(order, "offer", date="2027-03-01", one_time="0", monthly="300", minimum_months=12)
    assert "$300.00 a month, for at least 12 months" in world.do(order, "accept").price
    world.do(order, "ready")
    ids = world.do(order, "accept_service").order.circuit_ids
    asr = world.asr("IN", "special", activity="D", desired_date="2027-04-10", circuit_ids=ids)
    # 3,600.00, less 90.00 for 9 days and 300.00 for a whole period.
    assert "Minimum Period $3,210.00 (6.2.D)" in actions.place(world.clerk, asr, preview=True).price
    disconnect(world, "IN", ids, "2027-04-10")
    world.sweep("2027-05-11")
    assert lines(account, "2027-04-10") == [("minimum_period", "3210.00")]
    assert balance(account) == "3689.00"


def test_texas_allows_no_longer_minimum_period(world):
    order = world.place(tariff="TX", service="special")
    with pytest.raises(Refusal, match=r"6\.II\.F"):
        world.do(order, "offer", date="2027-03-22", one_time="0", monthly="300", minimum_months=12)


@pytest.mark.parametrize(("credited", "unused"), [("300", []), ("45", ["-200.00"]), ("145", ["-155.00"])])
def test_a_disconnect_does_not_credit_again_what_was_credited(world, credited, unused):
    order = service(world, "MI")
    world.sweep("2027-04-11")
    bill = order.account.bills.get(date="2027-04-10")
    filed = world.book(bill, "dispute", line=bill.lines.get().pk, reason="Wrong price").record_made
    world.book(filed, "resolve", credit=credited, decision="Agreed")
    disconnect(world, "MI", order.circuit_ids, "2027-04-20")
    world.sweep("2027-05-11")
    # 20 unused days of 30 give 200.00, or what is left.
    assert [amount for _, amount in lines(order.account, "2027-05-10")] == [f"-{credited}.00", *unused]
