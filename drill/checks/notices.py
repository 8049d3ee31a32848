"""Every notice has arrived at least once. What was owed comes from the history, not from the outbox."""

import json
from collections.abc import Iterator

from drill.cast import address_of
from drill.checks import compare
from drill.receivers import MailServer, Receiver
from notices.models import Event
from ordering.rules.recipients import ROLES

EMAILED = ["bill.issued", "payment.received", *(f"order.{kind}" for kind in ROLES)]


def webhooks(receiver: Receiver) -> Iterator[str]:
    """A repeat has the id of the first, by which a carrier drops it."""
    distinct = {request.headers["webhook-id"]: request for request in receiver.requests}.values()
    owed = Event.objects.filter(internal=False).values_list("pk", "account__carrier__ccna")
    return compare(
        (f"event {pk} for {ccna}" for pk, ccna in owed),
        (f"event {json.loads(sent.body)['data']['id']} for {sent.path.rpartition('/')[2]}" for sent in distinct),
    )


def emails(server: MailServer) -> Iterator[str]:
    distinct = {message["Message-ID"]: message for message in server.messages}.values()
    owed = Event.objects.filter(kind__in=EMAILED).values_list("reference", "account__carrier__ccna")
    return compare(
        (f"emails to {address_of(ccna)} about {reference}" for reference, ccna in owed),
        (f"emails to {message['To']} about {message['Subject'].partition(': ')[2]}" for message in distinct),
    )
