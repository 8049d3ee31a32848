from datetime import date

import pytest

from billing.models import DepositRate
from foundation.errors import Forbidden, Invalid, Refusal
from tests.billing.books import amounts, balance, billed, charge, disconnect, lines, open_account, service, unpaid


def test_an_amount_is_read_as_people_write_it(world):
    assert str(world.book(world.account(), "pay", amount="$1,234.50").payments[0].amount) == "1234.50"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"amount": "1.005"}, "at most two decimals"),
        ({"amount": "-5"}, "must be more than zero"),
        ({"amount": "0"}, "must be more than zero"),
        ({"amount": "5", "received_on": "2027-03-02"}, "in the future"),
        ({"amount": "5", "bill": "AAA-MI-0009"}, "no bill with this number"),
    ],
)
def test_a_bad_payment_gets_a_clear_message(world, data, message):
    with pytest.raises(Invalid, match=message):
        world.book(world.account(), "pay", **data)


def test_a_carrier_cannot_record_its_own_payment(world):
    with pytest.raises(Forbidden):
        world.book(world.account(), "pay", world.clerk, amount="5")


def test_a_payment_settles_the_bill_that_it_names_then_the_oldest(world):
    account = billed(world, "TX").account
    charge(world, account, "100")
    world.at("2027-04-12")
    world.book(account, "pay", amount="215", bill="aaa-tx-0002")
    assert unpaid(account) == ["900.00", "0.00"]


def test_an_overpayment_is_used_by_the_next_bill_or_refunded(world):
    account = billed(world, "NM").account
    world.book(account, "pay", amount="1300")
    charge(world, account, "100")
    with pytest.raises(Refusal, match=r"in credit by \$200\.00"):
        world.book(account, "refund", amount="200.01")
    world.book(account, "refund", amount="150")
    world.sweep("2027-05-11")
    assert (balance(account), set(unpaid(account))) == ("-50.00", {"0.00"})


def test_the_same_check_is_not_keyed_twice(world):
    check = {"amount": "5", "reference": "1001"}
    world.book(world.account(), "pay", **check)
    with pytest.raises(Invalid, match="already recorded"):
        world.book(world.account(), "pay", **check)


@pytest.mark.parametrize(("tariff", "fee"), [("MI", [("dishonored_check", "20.00")]), ("TX", [])])
def test_a_returned_check_leaves_its_bill_unpaid(world, tariff, fee):
    account = billed(world, tariff).account
    payment = world.book(account, "pay", amount="1000", method="check").record_made
    assert amounts(world.book(payment, "return_payment", reason="Insufficient funds").entries) == fee
    assert unpaid(account) == ["1000.00"]
    with pytest.raises(Refusal, match="only once"):
        world.book(payment, "return_payment", reason="Again")


def test_a_payment_keyed_after_the_cut_takes_its_penalty_back(world):
    account = billed(world, "NM").account
    world.at("2027-04-12")
    paid = world.book(account, "pay", amount="1000", received_on="2027-04-08")
    assert amounts(paid.entries) == [("late_penalty", "-15.00")]
    assert "a balance of $0.00" in paid.summary


def test_an_advance_payment_is_credited_on_the_first_bill(world):
    account = open_account(world, "IN")
    world.book(account, "pay", amount="400", advance=True)
    assert str(billed(world, "IN").balance) == "600.00"
    with pytest.raises(Refusal, match="no deposits"):
        world.book(account, "take_deposit", amount="1")


def test_a_deposit_is_limited_earns_interest_and_is_credited_when_service_ends(world):
    order = service(world, "TX")
    account = order.account
    with pytest.raises(Refusal, match="rate of interest"):
        world.book(account, "take_deposit", amount="600")
    DepositRate.objects.create(tariff=account.tariff, effective=date(2027, 1, 1), percent="3.65")
    DepositRate.objects.create(tariff=account.tariff, effective=date(2027, 4, 1), percent="7.3")
    with pytest.raises(Refusal, match=r"at most \$600\.00"):
        world.book(account, "take_deposit", amount="600.01")
    world.book(account, "take_deposit", amount="600")
    assert balance(account) == "89.00"
    disconnect(world, "TX", order.circuit_ids, "2027-04-06")
    world.sweep("2027-04-11")
    # 600.00 × (3.65% × 31 + 7.3% × 5) / 365 = 2.46.
    assert ("deposit_interest", "-2.46") in lines(account, "2027-04-10")
    assert str(account.bills.get(date="2027-04-10").paid) == "600.00"
