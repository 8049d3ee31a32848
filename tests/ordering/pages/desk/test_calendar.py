def month(world, query=""):
    squares = world.browser(world.staff).get(f"/admin/calendar/?{query}").context["squares"]
    return {
        square.date.day: [(item.order, item.label, item.status) for item in square.appointments] + square.crowds
        for square in squares
        if square.appointments or square.crowds
    }


def test_the_month_shows_what_is_done_late_and_planned(world):
    tested, late = world.confirmed(), world.confirmed(tariff="IN")
    april = world.confirmed(desired_date="2027-04-01")
    world.do(world.confirmed(), "cancel")
    world.do(tested, "plant_test", result="passed")
    world.at("2027-03-12")
    assert month(world) == {
        11: [(tested, "Plant test", "done"), (late, "Plant test", "late")],
        15: [(tested, "Service", "planned"), (late, "Service", "planned")],
        30: [(april, "Plant test", "planned")],
    }
    assert month(world, "month=2027-04") == {1: [(april, "Service", "planned")]}
    assert month(world, "tariff=IN")[15] == [(late, "Service", "planned")]


def test_a_crowded_day_gives_a_count_that_opens_its_orders(world):
    orders = [world.confirmed() for _ in range(4)]
    assert month(world)[15] == [("service_date", 4, "service dates")]
    browser = world.browser(world.staff)
    assert 'href="/admin/calendar/day/?day=2027-03-15"' in browser.get("/admin/calendar/").text
    listed = browser.get("/admin/calendar/day/?day=2027-03-15").context["appointments"]
    assert [item.order for item in listed] == orders[::-1]
