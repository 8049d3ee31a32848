import re
from unittest.mock import Mock

import pytest
from django.db import connection

from billing.models import Tally
from carriers.models import Account
from firmorder.demo.seed import seed
from ordering.actions.measures import recount
from ordering.reports.figures import FIGURES, Score
from tariffs_app.models import Tariff
from tests.world import fresh


@pytest.fixture
def browser(world):
    """Two months of work, with a late FOC, a late delivery, a reversal and a waiver."""
    prompt, slow = world.confirmed(), world.place(by=world.rival, tariff="IN")
    rushed = world.confirmed(desired_date="2027-03-04")
    world.at("2027-03-05")
    world.do(slow, "confirm")
    world.at("2027-03-15")
    world.do(prompt, "ready")
    world.at("2027-03-31")
    world.place(tariff="TX")
    world.sweep("2027-04-01")
    world.do(slow, "ready")
    world.do(slow, "refuse_service", defect="Noise")
    world.confirmed()
    world.do(world.place(), "confirm", preview=True)
    world.book(fresh(rushed).charges[0], "waive", reason="We were late")
    world.at("2027-04-02")
    world.do(slow, "ready")
    return world.browser(world.staff)


def panels(browser, query=""):
    return {panel.headline.label: panel for panel in browser.get(f"/admin/performance/?{query}").context["panels"]}


def bars(panel):
    return {bar.label: bar.text for bar in panel.chart.bars if bar.value is not None}


def cents(rows):
    amounts = [re.search(r"(−?)\$([\d,.]+)", charge) for _, _, charge in rows]
    return sum(int(re.sub(r"\D", "", amount[2])) * (-1 if amount[1] else 1) for amount in amounts)


def tallies():
    return sorted(Tally.objects.values_list("account", "month", "measure", "count", "total"))


def test_the_figures_are_those_worked_out_by_hand(browser):
    shown = panels(browser)
    assert {title: panel.headline.text for title, panel in shown.items()} == {
        "FOC on time": "75%",
        "Delivered on time": "50%",
        "Average interval": "16.5",
        "Backlog": "4",
        "Order charges": "$517.00",
    }
    assert bars(shown["FOC on time"]) == {"Mar 2027": "66.6%", "Apr 2027": "100%"}
    assert list(bars(shown["Backlog"]).values()) == ["3", "0", "0", "1", "0"]
    assert bars(shown["Order charges"]) == {
        "Access Order": "$267.00",
        "Installation": "$250.00",
        "Expedited Order": "$0.00",
    }
    assert bars(panels(browser, "by=state")["Delivered on time"]) == {"Michigan": "100%", "Indiana": "0%"}
    assert bars(panels(browser, "by=carrier")["Average interval"]) == {"Carrier AAA": "10.0", "Carrier BBB": "23.0"}


@pytest.mark.parametrize("query", ["", "by=state", "by=carrier", "tariff=MI", "ccna=BBB", "months=1&until=2027-03"])
def test_every_figure_agrees_with_the_list_that_it_opens(browser, query):
    from_rows = {
        "FOC on time": lambda orders: 100 * sum(not order.foc_missed for order in orders) / len(orders),
        "Delivered on time": lambda orders: 100 * sum(order.delivered_on_time for order in orders) / len(orders),
        "Average interval": lambda orders: sum(order.delivery_business_days for order in orders) / len(orders),
        "Backlog": len,
    }
    for title, panel in panels(browser, query).items():
        for bar in (panel.headline, *panel.chart.bars):
            if bar.value is not None:
                behind = browser.get(bar.url).context
                orders = [order for order, _, _ in behind["rows"]]
                listed = cents(behind["rows"]) if title == "Order charges" else from_rows[title](orders)
                assert (listed, behind["value"]) == (bar.value, bar.text), bar


def test_the_list_narrows_to_the_late(browser):
    rows = browser.get("/admin/performance/orders/?figure=foc&only=late").context["rows"]
    assert [(order.carrier.ccna, verdict) for order, _, verdict in rows] == [("BBB", "Late")]


def test_a_long_list_pages(browser, monkeypatch):
    monkeypatch.setattr("ordering.pages.desk.performance.SIZE", 3)
    pages = [browser.get(f"/admin/performance/orders/?figure=foc&page={page}").context for page in (1, 2)]
    assert [(len(page["rows"]), page["more"]) for page in pages] == [(3, True), (1, False)]
    assert len({order for page in pages for order, _, _ in page["rows"]}) == 4


def test_a_share_reads_100_only_if_none_was_late():
    assert FIGURES["foc"].text(Score(10_000, 9_999)) == "99.9%"


def test_the_tallies_that_actions_keep_equal_a_recount(world, browser):
    world.staff.username = "other"
    world.staff.save()
    Tariff.objects.filter(code="MI").update(flow_through=True)
    assert world.place().state == "confirmed"
    Tariff.objects.update(flow_through=False)
    seed()
    kept = tallies()
    Tally.objects.update(total=0)
    for account in Account.objects.all():
        recount(account.pk)
    assert tallies() == kept


def test_the_tallies_add_at_most_one_query_to_an_action(world):
    order = world.place(desired_date="2027-03-04")
    for name, data, queries in (("confirm", {}, 1), ("note", {"text": "Hm"}, 0), ("ready", {}, 1)):
        spy = Mock(side_effect=lambda execute, *query: execute(*query))
        with connection.execute_wrapper(spy):
            world.do(order, name, **data)
        assert sum("billing_tally" in call.args[1] for call in spy.mock_calls) == queries


def test_charges_are_shown_only_to_those_who_may_see_the_ledger(world):
    reader = world.browser(world.add_staff("ordering.view_order"))
    assert "Order charges" not in panels(reader)
    assert reader.get("/admin/performance/orders/?figure=charges").status_code == 403
