import json
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any, Protocol

from django.core.serializers.json import DjangoJSONEncoder

from carriers.models import Account, User
from notices.models import Event


class Occasion(Protocol):
    """What the history needs to know of an act."""

    account: Account
    actor: User | None
    at: datetime

    @property
    def today(self) -> date: ...


def record(
    act: Occasion,
    kind: str,
    summary: str,
    *,
    order_id: int | None = None,
    data: Mapping[str, Any] | None = None,
    alert: bool = False,
    internal: bool = False,
    to: Iterable[str] = (),
    about: str = "",
    path: str = "",
) -> Event:
    """Append to the history, inside the act's transaction.

    `to` are the addresses to email, `about` names the subject as the carrier knows it, and `path` is its page.
    """
    actor = act.actor
    return Event.objects.create(
        account=act.account,
        order_id=order_id,
        kind=kind,
        at=act.at,
        date=act.today,
        side=Event.Side.SYSTEM if actor is None else Event.Side.STAFF if actor.is_staff else Event.Side.CARRIER,
        actor=str(actor or ""),
        summary=summary,
        data=as_json(data or {}),
        alert=alert,
        internal=internal,
    )


def as_json(values: Mapping[str, Any]) -> dict[str, Any]:
    """Dates and amounts as text, just as they will read when loaded again."""
    return json.loads(json.dumps(values, cls=DjangoJSONEncoder))
