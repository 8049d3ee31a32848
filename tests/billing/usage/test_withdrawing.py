"""Usage and ports are corrected as monthly charges are."""

from io import StringIO

import pytest
from django.core.management import call_command

from billing.models import Office
from firmorder.audit import audit
from foundation.errors import Refusal
from tests.billing.books import amounts, balance, lines
from tests.billing.usage.files import imported
from tests.billing.usage.traffic import load_rates, use, waiting
from tests.forms import send
from tests.world import everything

SLIP = {"reason": "A slip"}
SUMMARY = "month,carrier,state,direction,jurisdiction,minutes,area"


def test_keyed_minutes_and_queries_go_together_and_the_rest_of_their_line_stays(world):
    account = world.account("NM")
    use(world, account, 100_000, area="qwest")
    wrong = use(world, account, 900_000, queries=1000, area="qwest").record_made
    world.sweep("2027-04-05")
    world.book(wrong, "withdraw_usage", **SLIP)
    # 100,000 × 0.003388, and its 1.5%.
    assert (balance(account), audit(account.pk)) == ("343.88", [])
    with pytest.raises(Refusal, match="already withdrawn"):
        world.book(wrong, "withdraw_usage", **SLIP)


def test_usage_that_is_withdrawn_in_time_is_never_billed(world):
    account = world.account("MI")
    unrated = use(world, account, 1000).record_made
    world.sweep("2027-03-05")
    unbilled = use(world, account, 5).record_made
    page = world.browser(world.staff).get(f"/admin/accounts/{account.pk}/usage/").text
    assert f"/admin/usage/{unbilled.pk}/withdraw-usage/" in page
    for total in (unrated, unbilled):
        assert world.api(world.staff).post(f"/api/v1/usage/{total.pk}/withdraw_usage/", SLIP).status_code == 200
    load_rates("MI", {"local_switching": "0.01"})
    world.sweep("2027-04-05")
    assert (waiting(account), account.entries.count(), audit(account.pk)) == ({}, 0, [])


@pytest.mark.parametrize("withdrawn", ["intrastate", "unknown"])
def test_the_floor_on_unknown_minutes_is_worked_out_again(world, withdrawn):
    load_rates("NM", {"switching": "0.01"})
    ours, theirs = world.account("NM"), world.account("NM", world.rival)
    kind = {"area": "qwest", "route": "tandem", "direction": "terminating"}
    for account in (ours, theirs):
        use(world, account, 600_000, **kind)
        use(world, account, 100_000, **kind, jurisdiction="unknown")
    wrong = use(world, ours, 2_000_000, **kind, jurisdiction=withdrawn).record_made
    world.sweep("2027-03-02")
    world.book(wrong, "withdraw_usage", **SLIP)
    world.sweep("2027-04-02")
    for account in (ours, theirs):
        world.book(account, "pay", amount="9000", received_on="2027-03-05")
    assert (balance(ours), audit(ours.pk)) == (balance(theirs), [])


def test_what_stays_keeps_the_rates_that_billed_it(world):
    account = world.account("NM")
    Office.objects.create(clli="SMPLNM02", tariff=account.tariff, area="qwest")
    wrong, _ = (use(world, account, 100_000, office="SMPLNM02").record_made for _ in range(2))
    world.sweep("2027-03-02")
    Office.objects.update(area="centurytel")
    assert amounts(world.book(wrong, "withdraw_usage", **SLIP).entries) == [("direct_access", "-338.80")]


@pytest.fixture
def billed_import(world):
    rows = (f"2027-02,{ccna},NM,originating,intrastate,100000,qwest" for ccna in ("AAA", "BBB"))
    record = imported(world, SUMMARY, *rows)
    world.sweep("2027-04-05")
    assert balance(world.account("NM")) == "343.88"
    yield record
    for user in (world.clerk, world.rival):
        assert (balance(account := world.account("NM", user)), audit(account.pk)) == ("0.00", [])


def test_a_billed_import_is_withdrawn_on_its_page_after_each_account_s_credit_is_shown(world, billed_import):
    staff = world.browser(world.staff)
    check = staff.get(f"/admin/usage/imports/{billed_import.pk}/withdraw/")
    assert all(text in check.text for text in ("AAA-NM", "BBB-NM", "−$338.80", "−$5.08"))
    assert "required" in send(staff, check, reason="").text
    world.book(world.account("NM").entries.get(code="late_penalty"), "waive", **SLIP)
    again = send(staff, check, **SLIP)
    assert "has changed" in again.text
    assert send(staff, again).status_code == 302


def test_a_billed_import_is_withdrawn_in_the_api(world, billed_import):
    api, url = world.api(world.staff), f"/api/v1/usage-imports/{billed_import.pk}/withdraw/"
    assert world.api(world.clerk).post(url, SLIP).status_code == 404
    before = everything()
    preview = api.post(f"{url}preview/", SLIP).json()
    assert ([len(one["entries"]) for one in preview["accounts"]], everything()["Entry"]) == ([2, 2], before["Entry"])
    assert api.post(url, {}).status_code == 400
    assert api.post(url, SLIP, headers={"If-Quote": preview["quote"]}).status_code == 200
    assert api.post(url, SLIP).status_code == 409


def test_a_billed_import_is_withdrawn_by_command(world, billed_import):
    call_command("usage", "withdraw", billed_import.pk, "--dry-run", stdout=(out := StringIO()))
    assert ("AAA-NM: Late Payment Penalty" in out.getvalue(), balance(world.account("NM"))) == (True, "343.88")
    call_command("usage", "withdraw", billed_import.pk, stdout=out)


@pytest.mark.parametrize("waived_first", [True, False])
@pytest.mark.parametrize("last_day", ["2027-04-06", "2027-04-20"])  # within the minimum period, and after it
def test_a_waived_port_and_a_disconnect_net_to_nothing(world, waived_first, last_day):
    load_rates("MI", {"tandem_port": ("90", "port_month")})
    world.at("2027-03-17")
    order = world.in_service(service="tandem")
    world.sweep("2027-04-02")
    ports = order.account.entries.filter(code="tandem_port")
    if waived_first:
        world.book(ports.get(), "waive", **SLIP)
    world.at(last_day)
    asr = {"service": "tandem", "activity": "D", "desired_date": last_day, "circuit_ids": order.circuit_ids}
    world.do(world.confirmed(**asr), "disconnect")
    if not waived_first:
        world.book(ports.earliest("pk"), "waive", **SLIP)
    world.sweep("2027-06-02")
    assert lines(order.account, "2027-04-01")[-1] == ("tandem_port", "138.00")
    assert (sum(entry.amount for entry in ports), audit(order.account_id)) == (0, [])
