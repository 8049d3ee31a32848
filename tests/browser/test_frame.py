def test_the_billing_and_reference_pages_are_accessible(world, tab):
    order = world.confirmed()
    carrier = tab(world.clerk)
    assert "$89.00" in carrier.open(f"/accounts/{order.account_id}/").audit().text
    assert "/api/v1/orders/" in carrier.open("/api/v1/docs/").audit().text
