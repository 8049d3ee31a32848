"""No `--without` loses a notice, so this is where the drill's checks on notices are seen to fail."""

import pytest

from drill.cast import address_of
from drill.checks import notices
from tests.notices.receivers import deliver


@pytest.fixture
def delivered(world, endpoint, receiver, mail_server):
    endpoint.url += "/AAA"
    endpoint.save()
    contacts = {name: address_of("AAA") for name in world.asr() if name.endswith("_email")}
    world.confirmed(**contacts)
    deliver()


@pytest.mark.usefixtures("delivered")
def test_a_repeated_webhook_is_no_breach_and_a_lost_one_is(receiver):
    first, _ = receiver.requests
    receiver.requests.append(first)
    assert list(notices.webhooks(receiver)) == []
    receiver.requests[:] = [first, first]
    [breach] = notices.webhooks(receiver)
    assert breach.endswith("for AAA: expected 1, found 0.")


@pytest.mark.usefixtures("delivered")
def test_a_repeated_email_is_no_breach_and_a_lost_one_is(mail_server):
    first, _ = mail_server.messages
    mail_server.messages.append(first)
    assert list(notices.emails(mail_server)) == []
    mail_server.messages[:] = [first, first]
    [breach] = notices.emails(mail_server)
    assert breach.endswith("expected 2, found 1.")
