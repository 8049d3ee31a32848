"""Queueing notices. These functions only write rows, in the caller's transaction: `notices.sending` sends them."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.db.models import QuerySet

from carriers.models import User
from foundation.database import prepared
from notices.models import Delivery, Email, Endpoint, Event
from notices.rules import wording

# In a list of recipients, a contact who has no address. The carrier's administrators hear instead.
NO_ADDRESS = ""


def addresses(carrier_id: int, contacts: Iterable[str]) -> list[str]:
    contacts = list(contacts)
    if NO_ADDRESS in contacts:
        contacts += _stand_ins(carrier_id)
    return [address for address in contacts if address]


def _stand_ins(carrier_id: int) -> list[str]:
    users = User.objects.filter(carrier_id=carrier_id, is_active=True).exclude(email="").exclude(role=User.Role.VIEW)
    people = list(users.values_list("email", "role"))
    return [email for email, role in people if role == User.Role.ADMINISTRATOR] or [email for email, _ in people]


def queue_email(to: Iterable[str], subject: str, body: str, **columns: Any) -> None:
    if settings.SMTP_SERVER is None:
        columns |= {"status": Email.Status.KEPT, "next_try_at": None}
    distinct = {address.lower(): address for address in to}.values()
    subject = wording.header(subject)
    prepared.insert(*(Email(to=address, subject=subject, body=body, **columns) for address in distinct))


def queue_webhooks(event: Event) -> None:
    prepared.insert(*(Delivery(endpoint_id=pk, event=event) for pk in _endpoints(event.account.carrier_id)))


@prepared.query
def _endpoints(carrier_id: int) -> QuerySet[Endpoint, int]:
    return Endpoint.objects.filter(carrier_id=carrier_id, active=True).values_list("pk", flat=True)
