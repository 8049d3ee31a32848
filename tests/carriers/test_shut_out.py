"""Whoever loses a way in has lost it by the next request."""

import pytest

from carriers.actions.tokens import revoke_token
from carriers.actions.users import remove_user
from carriers.models import User
from ordering.models import Order
from tests.carriers.helpers import add_user
from tests.forms import send

ORDERS = "/api/v1/orders/"


@pytest.mark.parametrize(
    "shut_out", [lambda boss, user: revoke_token(boss, user.tokens.get()), remove_user], ids=["revoked", "removed"]
)
def test_an_idempotency_key_replays_nothing_to_someone_who_is_out(world, boss, shut_out):
    api, asr = world.api(world.clerk), world.asr()

    def place():
        return api.post(ORDERS, asr, headers={"Idempotency-Key": "one"})

    place()
    assert place()["Idempotent-Replayed"] == "true"
    shut_out(boss, world.clerk)
    assert place().status_code == 401


def test_a_former_administrator_gets_no_webhook_secret_from_a_replay(world, boss):
    api = world.api(boss)

    def add():
        return api.post("/api/v1/webhooks/", {"url": "https://hooks.example/"}, headers={"Idempotency-Key": "one"})

    assert add().status_code == 201
    User.objects.filter(pk=boss.pk).update(role="order")
    assert add().status_code == 403


def test_a_form_left_open_does_nothing_once_its_user_is_removed(world, boss):
    order, browser = world.place(), world.browser(user := add_user(boss.carrier, "leaver"))
    form = browser.get(f"/orders/{order.pk}/do/cancel/")
    assert form.status_code == 200
    remove_user(boss, user)
    assert send(browser, form).url.startswith("/sign-in/")
    assert Order.objects.get().state == "submitted"


@pytest.mark.parametrize(("change", "status"), [({"is_active": False}, 401), ({"is_staff": False}, 403)])
def test_staff_who_are_switched_off_lose_the_admin_and_the_api(world, change, status):
    browser, api = world.browser(world.staff), world.api(world.staff)
    assert (browser.get("/admin/").status_code, api.get(ORDERS).status_code) == (200, 200)
    User.objects.filter(pk=world.staff.pk).update(**change)
    assert (browser.get("/admin/").status_code, api.get(ORDERS).status_code) == (302, status)


def test_a_right_taken_from_staff_is_gone_from_an_open_session_and_a_token(world):
    user, page = world.add_staff("ordering.view_order"), f"/admin/orders/{world.place().pk}/"
    browser, api = world.browser(user), world.api(user)
    assert (browser.get(page).status_code, api.get(ORDERS).status_code) == (200, 200)
    user.user_permissions.clear()
    assert browser.get(page).status_code in (403, 404)
    assert api.get(ORDERS).status_code == 403
