from billing.models import Bill
from carriers.models import Account, User
from firmorder.demo.seed import seed
from tests.billing.books import billed


def test_a_bill_is_disputed_paid_and_credited(world, tab):
    bill = billed(world, "TX")
    carrier = tab(world.clerk).open("/accounts/").click("AAA-TX", "link").click("AAA-TX-0001", "link")
    carrier.page.locator("table").get_by_role("link", name="Dispute").click()
    carrier.fill(amount="400", reason="Only three of five poles were set.").click("Check")
    assert "bears no penalty while the dispute is open" in carrier.audit("dispute-step").text
    assert "Public Utility Commission of Texas" in carrier.click("Confirm").audit("dispute").text

    staff = tab(world.staff).open(f"/admin/accounts/{bill.account_id}/").click("Record a payment", "link")
    staff.fill(amount="$600.005", method="check", reference="1001", bill="AAA-TX-0001").click("Check")
    assert "at most two decimals" in staff.text
    staff.fill(amount="$600").click("Check").audit("pay-step").click("Confirm")
    staff.open("/admin/accounts/").click("Resolve a dispute of $400.00", "link").click("Resolve", "link")
    staff.fill(credit="400", decision="Agreed.").click("Check").click("Confirm")
    assert "Bill AAA-TX-0001 Paid" in carrier.open(f"/bills/{bill.pk}/").text


def test_the_demo_s_billing_pages_are_accessible(world, tab):
    User.objects.filter(username="staff").update(username="other")
    seed()
    late = Account.objects.get(carrier__ccna="PRW", tariff__code="TX")
    staff = tab(User.objects.get(username="billing"))
    assert "Notice of non-payment" in staff.open(f"/admin/accounts/{late.pk}/").audit("late-account").text
    assert "Late Payment Penalty" in staff.click("Preview it", "link").audit("next-bill").text
    for name in ("accounts", "bills", "payments", "outages", "ageing", "journal"):
        staff.open(f"/admin/{name}/").audit()
    assert "Waits for the federal rate" in staff.open("/admin/usage/rates/").audit().text
    busy = Account.objects.get(carrier__ccna="LKS", tariff__code="MI")
    carrier = tab(User.objects.get(username="carrier")).open(f"/accounts/{busy.pk}/").click("Usage", "link")
    carrier.audit("usage").click("Report PIU or PVU", "link").fill(piu=70).click("Check").audit("factors")
    assert "PIU 70% applies to traffic from" in carrier.click("Confirm").text
    disputed = Bill.objects.get(disputes__status="open")
    assert (
        "Monthly Charge" in tab(User.objects.get(username="carrier")).open(f"/bills/{disputed.pk}/").audit("bill").text
    )
