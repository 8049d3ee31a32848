from datetime import timedelta

import pytest
from django.core.mail import send_mail
from django.utils import timezone

from carriers.models import Provider
from notices.models import Email
from notices.outbox import queue_email
from notices.sending.retention import forget_some
from tests.notices.receivers import deliver, hurry


@pytest.fixture
def reset_link(world, settings):
    settings.EMAIL_BACKEND = "notices.mail_backend.OutboxBackend"
    send_mail("Reset your password", "Open /reset/KEY-123/", None, ["pat@aaa.example"])
    return f"/admin/mailbox/{Email.objects.get().pk}/"


def test_email_goes_over_smtp_once_in_the_providers_name(world, mail_server):
    Provider.objects.create(name="Lakes, Inc.", email="desk@provider.example")
    order = world.place()
    assert mail_server.messages == []
    deliver()
    hurry()
    deliver()
    [message] = mail_server.messages
    assert message["From"] == '"Lakes, Inc." <desk@provider.example>'
    assert (message["To"], message["Subject"]) == (
        order.confirmation_contact_email,
        f"Order received: {order.reference}",
    )
    assert Email.objects.get().status == "sent"


def test_typed_text_stays_text(world, mail_server):
    body = "<b>Zoë</b> & co\n.\nBcc: x@evil.example\n" + "long " * 400
    queue_email(["pat@aaa.example"], "Zoë\r\nBcc: x@evil.example =?utf-8?q?hidden?=", body)
    deliver()
    [message] = mail_server.messages
    assert message["Subject"].strip() == "Zoë Bcc: x@evil.example = ?utf-8?q?hidden?="
    assert mail_server.recipients == ["pat@aaa.example"]
    assert message.get_content_type() == "text/plain"
    assert message.get_content().replace("\r\n", "\n").strip() == body.strip()
    page = world.browser(world.staff).get(f"/admin/mailbox/{Email.objects.get().pk}/").text
    assert "&lt;b&gt;Zoë&lt;/b&gt;" in page


def test_a_busy_mailbox_is_retried_and_an_unknown_one_is_not(world, mail_server):
    mail_server.refusals = {"busy@a.example": "451 later", "gone@a.example": "550 no such user"}
    queue_email(["busy@a.example", "gone@a.example", "not\nan address", "fine@a.example"], "Hello", "Hello")
    deliver()
    assert [email.status for email in Email.objects.order_by("pk")] == ["retrying", "failed", "failed", "sent"]
    mail_server.refusals = {}
    hurry()
    deliver()
    assert [message["To"] for message in mail_server.messages] == ["fine@a.example", "busy@a.example"]


def test_staff_see_what_failed_and_send_it_again(world, mail_server):
    mail_server.refusals = {"gone@a.example": "550 no such user"}
    queue_email(["gone@a.example", "fine@a.example"], "Hello", "Hello")
    deliver()
    reader, path = world.browser(world.add_staff("notices.view_email")), f"/admin/mailbox/{Email.objects.first().pk}/"
    failing = reader.get("/admin/mailbox/?status=failing").text
    assert "550 no such user" in failing
    assert "fine@a.example" not in failing
    assert reader.post(path).status_code == 403
    mail_server.refusals = {}
    world.browser(world.staff).post(path)
    deliver()
    assert mail_server.messages[-1]["To"] == "gone@a.example"


def test_with_no_server_email_is_kept_and_can_be_searched(world):
    world.place(pon="NEEDLE")
    world.place(pon="HAY")
    deliver()
    assert {email.status for email in Email.objects.all()} == {"kept"}
    found = world.browser(world.add_staff("notices.view_email")).get("/admin/mailbox/?search=needle").text
    assert "PON NEEDLE" in found
    assert "PON HAY" not in found


def test_only_a_superuser_reads_a_secret_link(world, reset_link):
    page = world.browser(world.add_staff("notices.view_email")).get(reset_link).text
    assert "Reset your password" in page
    assert "KEY-123" not in page
    assert "KEY-123" in world.browser(world.staff).get(reset_link).text


def test_in_the_demo_any_reader_of_the_mailbox_does(world, reset_link, settings):
    reader = world.add_staff("notices.view_email")
    settings.DEMO = True
    assert Email.objects.get().readable_by(reader)


def test_the_mailbox_takes_the_same_few_queries_however_long(world, django_assert_num_queries):
    queue_email([f"{number}@a.example" for number in range(60)], "Hello", "Hello")
    staff = world.browser(world.staff)
    with django_assert_num_queries(5):
        assert "Older" in staff.get("/admin/mailbox/").text


def test_old_email_is_forgotten(world):
    for days in (91, 89):
        queue_email(["pat@aaa.example"], f"{days} days", "", give_up_at=timezone.now() - timedelta(days=days))
    assert [forget_some(), forget_some()] == [True, False]
    assert Email.objects.get().subject == "89 days"
