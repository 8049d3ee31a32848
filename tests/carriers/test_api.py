from django.core import mail
from rest_framework.test import APIClient

from carriers.models import Premises


def error(response):
    first = response.json()["errors"][0]
    return response.status_code, first["field"] or first["code"]


def listed(client, path, field):
    return sorted(row[field] for row in client.get(f"/api/v1/{path}").json()["results"])


def test_an_administrator_manages_users(world, boss):
    api = world.api(boss)
    assert listed(api, "users/", "username") == ["aaa", "boss"]
    assert api.post(f"/api/v1/users/{world.clerk.pk}/role/", {"role": "view"}).json()["role"] == "view"
    assert error(api.post(f"/api/v1/users/{world.clerk.pk}/role/", {"role": "king"})) == (400, "role")
    assert error(api.post(f"/api/v1/users/{boss.pk}/remove/")) == (409, "last_administrator")
    assert error(world.api(world.clerk).post(f"/api/v1/users/{boss.pk}/remove/")) == (403, "permission_denied")
    assert api.post(f"/api/v1/users/{world.clerk.pk}/remove/").status_code == 204
    assert listed(api, "users/", "username") == ["boss"]


def test_an_invitation_is_sent_once_for_a_key_and_can_be_withdrawn(world, boss):
    api, body = world.api(boss), {"email": "new@example.com", "role": "order"}
    for _ in range(2):
        made = api.post("/api/v1/invitations/", body, headers={"Idempotency-Key": "one"})
    assert (made.status_code, len(mail.outbox)) == (201, 1)
    assert listed(api, "invitations/", "email") == ["new@example.com"]
    assert api.post(f"/api/v1/invitations/{made.json()['id']}/withdraw/").status_code == 204
    assert listed(api, "invitations/", "email") == []


def test_only_staff_invite_to_another_carrier_and_no_one_reaches_staff(world, boss):
    staff, body = world.api(world.staff), {"email": "new@example.com", "role": "order"}
    assert error(world.api(boss).post("/api/v1/invitations/", body | {"ccna": "BBB"})) == (400, "ccna")
    assert error(staff.post("/api/v1/invitations/", body)) == (400, "ccna")
    assert staff.post("/api/v1/invitations/", body | {"ccna": "bbb"}).json()["ccna"] == "BBB"
    assert staff.post(f"/api/v1/users/{world.staff.pk}/remove/").status_code == 404


def test_a_token_is_shown_once_and_works_until_it_is_revoked(world):
    api = world.api(world.clerk)
    made = api.post("/api/v1/tokens/", {"name": "Next year's"}).json()
    new = APIClient(headers={"Authorization": f"Bearer {made['secret']}"})
    assert listed(new, "tokens/", "name") == ["Next year's", "test"]
    assert made["secret"] not in api.get(f"/api/v1/tokens/{made['id']}/").text
    assert api.post(f"/api/v1/tokens/{made['id']}/revoke/").json()["revoked_at"]
    assert new.get("/api/v1/tokens/").status_code == 401


def test_premises_are_searched_among_ones_own(world):
    for user, clli in ((world.clerk, "DTRTMI01"), (world.rival, "DTRTMI02")):
        Premises.objects.create(carrier=user.carrier, clli=clli, address="9 Dock Road")
    api = world.api(world.clerk)
    for query in ("search=dtrt", "search=dock", "on_net=false"):
        assert listed(api, f"premises/?{query}", "clli") == ["DTRTMI01"]
    assert listed(api, "premises/?ccna=BBB", "clli") == []
    assert error(api.get("/api/v1/premises/?on_net=maybe")) == (400, "on_net")
    assert listed(world.api(world.staff), "premises/?search=dtrt", "ccna") == ["AAA", "BBB"]


def test_tariffs_give_their_charges_with_sections(world):
    api = world.api(world.clerk)
    assert listed(api, "tariffs/", "code") == ["IN", "MI", "NM", "TX"]
    charge = api.get("/api/v1/tariffs/MI/").json()["revisions"][-1]["terms"]["charges"]["access_order"]
    assert (charge["amount"], charge["section"]) == ("89.00", "6.2.E")
