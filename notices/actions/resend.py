"""Sending again by hand. It starts the three days of retries afresh."""

from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from carriers.models import User
from foundation.errors import Forbidden, Refusal
from notices.actions.endpoints import check_active, managed_carrier
from notices.models import Delivery, Email, Endpoint, Outgoing
from notices.models.outgoing import FAILING, end_of_retries


def resend_delivery(actor: User, delivery: Delivery) -> None:
    if not actor.is_staff_with("notices.change_delivery"):
        managed_carrier(actor, delivery.endpoint)
    check_active(delivery.endpoint)
    _requeue(Delivery.objects.filter(pk=delivery.pk))
    delivery.refresh_from_db()


def resend_failing(actor: User, endpoint: Endpoint) -> int:
    """After an outage: every event that the endpoint has not taken. Returns how many."""
    managed_carrier(actor, endpoint)
    check_active(endpoint)
    return _requeue(endpoint.deliveries.filter(FAILING).exclude(event=None))


def resend_email(actor: User, email: Email) -> None:
    if not actor.is_staff_with("notices.change_email"):
        raise Forbidden("You may not send email again.")
    if settings.SMTP_SERVER is None:
        raise Refusal("no_mail_server", "No mail server is configured.", instead="Ask the operator to set EMAIL_URL.")
    _requeue(Email.objects.filter(pk=email.pk))


def _requeue(rows: QuerySet[Any]) -> int:
    now, status = timezone.now(), Outgoing.Status.WAITING
    return rows.update(status=status, next_try_at=now, give_up_at=end_of_retries(), tries=0, error="")
