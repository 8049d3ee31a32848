"""Disconnects and discontinuances as the first release left them."""

from importlib import import_module

from django.apps import apps

from billing.models import Port, RecurringCharge
from firmorder.audit import audit
from ordering.models import Circuit
from tests.ordering.services import discontinue, months_cost, order_disconnect, special
from tests.ordering.test_services import follow_up

migration = import_module("ordering.migrations.0004_earlier_endings")


def test_a_disconnect_that_was_already_confirmed_stops_billing(world):
    installed = special(world)
    for order in (installed, world.in_service(service="tandem")):
        order_disconnect(world, order, "2027-05-11")
    world.do(follow_up(world, special(world, monthly="0"), "M", level="DS3").order.related, "confirm")
    for table in (RecurringCharge, Port):
        table.objects.update(ends_on=None)
    world.sweep("2027-07-06")
    assert len(audit(installed.account_id)) == 2
    migration.stop_billing_of_confirmed_disconnects(apps, None)
    assert months_cost(world, installed) == "700.00"


def test_a_circuit_that_was_already_discontinued_can_be_restored_and_no_other(world):
    cut_off, ended = special(world), special(world)
    disconnect = order_disconnect(world, ended, "2027-05-11")
    world.at("2027-04-28")
    world.book(cut_off.account, "give_notice", delivery="By mail")
    world.at("2027-05-11")
    world.do(disconnect, "disconnect")
    discontinue(world, cut_off.account)
    Circuit.objects.update(discontinued_on=None)
    migration.mark_discontinued_circuits(apps, None)
    world.book(cut_off.account, "restore")
    assert Circuit.objects.get(status="in_service").installed_by == cut_off
