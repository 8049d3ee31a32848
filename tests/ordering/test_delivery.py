from datetime import date

import pytest

from foundation.errors import Invalid
from tests.world import charges, fresh, history


def test_milestones_show_progress_and_move_nothing(world):
    order = world.confirmed(quantity=2)
    world.do(order, "design_layout", circuit_ids="101/t1/a/z\n102/T1/A/Z")
    world.do(order, "plant_test", result="passed")
    world.do(order, "acceptance_test", result="failed", loss="9 dB")
    world.do(order, "jeopardy", code="1A", estimated_date="2027-03-22")
    order = fresh(order)
    assert order.circuit_ids == ["101/T1/A/Z", "102/T1/A/Z"]
    assert (order.plant_tested_on, order.acceptance_tested_on) == (date(2027, 3, 1), None)
    assert (order.state, order.service_date) == ("confirmed", date(2027, 3, 15))
    assert [kind for _, kind in history(order)][2:] == ["design_layout", "plant_test", "acceptance_test", "jeopardy"]


def test_the_design_names_one_circuit_for_each_ordered(world):
    with pytest.raises(Invalid, match="2, not 1"):
        world.do(world.confirmed(quantity=2), "design_layout", circuit_ids="101/T1/A/Z")


def test_the_plant_test_is_two_business_days_before_service_but_never_in_the_past(world):
    assert world.confirmed().plant_test_date == date(2027, 3, 11)
    assert world.confirmed(desired_date="2027-03-02").plant_test_date == date(2027, 3, 1)


def test_an_agreed_date_replaces_the_commencement_date(world):
    order = world.confirmed()
    world.do(order, "ready")
    world.do(order, "substitute_date", date="2027-04-01", agreed_with="Order desk")
    assert world.do(order, "accept_service").order.commencement_date == date(2027, 4, 1)


def test_the_last_engineering_cost_given_is_the_one_charged(world):
    order = world.place(tariff="TX")
    world.do(order, "offer", date="2027-03-22", estimate="1000", justification="New route")
    world.do(order, "accept")
    world.do(order, "ready", engineering_cost="$1,050.25")
    world.do(order, "refuse_service", defect="Noise")
    world.do(order, "ready")
    world.do(order, "accept_service")
    assert charges(order)[-1][1:] == ("engineering", "1050.25")


def test_the_state_cannot_be_set_by_hand_even_after_a_refresh(world):
    order = world.place()
    world.do(order, "confirm")
    order.refresh_from_db()
    assert order.state == "confirmed"
    with pytest.raises(AttributeError):
        order.state = "completed"
