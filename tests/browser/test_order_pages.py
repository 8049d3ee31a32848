from carriers.models import User
from firmorder.demo.seed import seed
from ordering.models import Circuit, Document, Order


def test_the_pages_of_a_busy_carrier_are_accessible(world, tab):
    User.objects.filter(username="staff").update(username="other")
    seed()
    carrier = tab(User.objects.get(username="carrier"))
    assert "Which floor" in carrier.open("/").audit().text
    carrier.open("/orders/").audit().open("/services/").audit()
    carrier.open(f"/services/{Circuit.objects.filter(account__carrier__ccna='LKS').first().pk}/").audit("service")
    for state in ("held", "offered", "completed"):
        carrier.open(f"/orders/{Order.objects.filter(carrier__ccna='LKS', state=state).first().pk}/").audit(state)
    foc = Document.objects.filter(order__carrier__ccna="LKS").first()
    assert "Plant Test Date" in carrier.open(f"/orders/{foc.order_id}/documents/{foc.pk}/").audit("foc").text


def test_the_two_sides_talk_on_the_order_page(world, tab):
    order = world.confirmed()
    world.do(order, "supplement", desired_date="2027-03-22")
    carrier, staff = tab(world.clerk).open(f"/orders/{order.pk}/"), tab(world.staff)
    carrier.fill(text="Is the 22nd possible?").click("Send to the provider")
    staff.open(f"/admin/orders/{order.pk}/").fill(text="Check the crew").click("Add an internal note")
    staff.fill(text="It should be.").click("Send to the carrier").fill(username="staff").click("Assign")
    assert "Assigned to staff" in staff.audit("desk-order").text
    seen = carrier.open(f"/orders/{order.pk}/").text
    assert "It should be." in seen
    assert "Check the crew" not in seen
