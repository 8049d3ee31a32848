from datetime import date

import pytest

from billing.models import DepositRate
from billing.reports import balances
from firmorder.audit import audit
from tests.ordering.services import correct, order_disconnect, special


@pytest.fixture
def account(world):
    account = world.account("NM")
    DepositRate.objects.create(tariff=account.tariff, effective=date(2027, 1, 1), percent=2)
    world.book(account, "take_deposit", amount="500", estimated_monthly="300", received_on="2027-01-04")
    return account


def held(account):
    assert audit(account.pk) == []
    return account.deposits.held().exists()


@pytest.mark.parametrize("ending", ["cancel", "reject", "terminate"])
def test_a_deposit_is_credited_when_the_last_open_order_ends_and_held_again_if_that_is_undone(world, account, ending):
    start = world.confirmed if ending == "terminate" else world.place
    one, last, _ = start(tariff="NM"), start(tariff="NM"), world.place(tariff="NM", draft=True)
    world.do(one, ending, reason="Not needed.")
    before = balances.balance(account)
    for _ in range(2):
        assert held(account)
        assert "deposit is credited" in world.do(last, ending, reason="Not needed.").advice[-1]
        assert not held(account)
        world.do(last, "undo", reason="The wrong order.")
        assert balances.balance(account) == before
    assert held(account)


def test_a_lapse_credits_the_deposit(world, account):
    world.confirmed(tariff="NM")
    world.sweep("2027-04-14")
    assert held(account)
    world.sweep("2027-04-15")
    assert not held(account)


def test_a_draft_counts_for_nothing(world, account):
    draft = world.place(tariff="NM", draft=True)
    world.do(draft, "cancel")
    assert held(account)


@pytest.mark.parametrize("ordered", [True, False])
def test_a_deposit_is_held_while_a_circuit_is_in_service(world, account, ordered):
    installed = special(world, tariff="NM")
    world.do(world.place(tariff="NM"), "cancel")
    world.at("2027-04-05")
    disconnect = order_disconnect(world, installed, "2027-04-05") if ordered else None
    assert held(account)
    if disconnect:
        world.do(disconnect, "disconnect")
    else:
        correct(world, installed, "last_day", date="2027-04-05")
    assert not held(account)
