"""Managing endpoints, through the API and the pages."""

import pytest

from notices.models import Delivery, Endpoint
from tests.notices.receivers import deliver
from tests.world import everything

API, PAGE = "/api/v1/webhooks/", "/settings/webhooks/"


def test_an_endpoints_life_through_the_api(world, boss, receiver):
    api = world.api(boss)
    made = api.post(API, {"url": receiver.url})
    assert made.status_code == 201
    own = f"{API}{made.json()['id']}/"
    receiver.status = 500
    ping = api.post(f"{own}ping/").json()
    deliver()
    receiver.status = 200
    assert api.post(f"{own}deliveries/{ping['id']}/resend/").status_code == 202
    deliver()
    [logged] = api.get(f"{own}deliveries/").json()["results"]
    assert (logged["status"], [attempt["status_code"] for attempt in logged["attempts"]]) == ("sent", [200, 500])
    assert api.post(f"{own}rotate_secret/").json()["secret"] != made.json()["secret"]
    assert api.patch(own, {"description": "Gateway"}).json()["active"] is True
    assert api.patch(own, {"active": False}).json()["description"] == "Gateway"
    assert api.post(f"{own}ping/").json()["errors"][0]["code"] == "endpoint_paused"
    assert api.delete(own).status_code == 204
    assert (api.get(own).status_code, api.get(API).json()["results"]) == (404, [])


def test_nothing_more_goes_to_a_removed_endpoint(world, boss, endpoint, receiver):
    order = world.place()
    world.browser(boss).post(f"{PAGE}{endpoint.pk}/do/remove/")
    world.do(order, "confirm")
    deliver()
    assert receiver.requests == []


@pytest.mark.parametrize("body", [{"url": ""}, {"url": None}, {"active": None}, {"active": "no"}, {"secret": "mine"}])
def test_a_bad_change_is_named(world, boss, endpoint, body):
    response = world.api(boss).patch(f"{API}{endpoint.pk}/", body)
    assert (response.status_code, [error["field"] for error in response.json()["errors"]]) == (400, [*body])


def test_a_carrier_has_five_endpoints_at_most_and_no_two_alike(world, boss):
    api = world.api(boss)
    statuses = [api.post(API, {"url": f"https://hook.example/{number}"}).status_code for number in "1123456"]
    assert statuses == [201, 400, 201, 201, 201, 201, 409]


def test_only_the_carriers_own_administrator_sees_or_changes_an_endpoint(world, endpoint):
    world.rival.role = "administrator"
    world.rival.save()
    world.place()
    own, delivery = f"{API}{endpoint.pk}/", Delivery.objects.get().pk
    for user, status in [(world.clerk, 403), (world.staff, 403), (world.rival, 404)]:
        api = world.api(user)
        before = everything()
        answers = [api.get(own), api.patch(own, {"active": False}), api.delete(own)]
        answers.append(api.post(f"{own}deliveries/{delivery}/resend/"))
        assert {answer.status_code for answer in answers} == {status}
        assert everything() == before
    assert world.browser(world.clerk).get(PAGE).status_code == 403


def test_a_double_click_rotates_the_secret_once(world, boss, endpoint):
    browser = world.browser(boss)
    for _ in range(2):
        browser.post(f"{PAGE}{endpoint.pk}/do/rotate/", {"once": "abc"})
    assert Endpoint.objects.get().old_secret == endpoint.secret


def test_staff_see_a_failing_delivery_and_with_the_right_try_it_now(world, endpoint, receiver):
    receiver.status = 502
    world.place()
    deliver()
    reader = world.browser(world.add_staff("notices.view_delivery"))
    page = reader.get("/admin/mailbox/deliveries/").text
    assert "The receiver answered 502" in page
    assert endpoint.secret not in page
    again = f"/admin/mailbox/deliveries/{Delivery.objects.get().pk}/resend/"
    assert reader.post(again).status_code == 403
    receiver.status = 200
    world.browser(world.staff).post(again)
    deliver()
    assert "No delivery is failing" in reader.get("/admin/mailbox/deliveries/").text


@pytest.mark.parametrize(
    ("path", "queries"), [(PAGE, 4), (PAGE + "{}/", 6), ("/admin/mailbox/deliveries/", 4), (API + "{}/deliveries/", 4)]
)
def test_a_list_takes_the_same_few_queries_however_long(
    world, boss, endpoint, receiver, django_assert_num_queries, path, queries
):
    receiver.status = 500
    client = world.api(boss) if "api" in path else world.browser(world.staff if "admin" in path else boss)
    for _ in range(2):
        world.confirmed()
        deliver()
        with django_assert_num_queries(queries):
            assert client.get(path.format(endpoint.pk)).status_code == 200
