"""Doing a request once, however often it is sent."""

from collections.abc import Callable
from hashlib import sha256
from typing import Any

from django.db import IntegrityError, transaction

from carriers.models import RememberedAnswer, User
from foundation.errors import ActionError, Refusal


def once(user: User, key: str, request: str, answer: Callable[[], Any]) -> tuple[Any, bool]:
    """The answer to a request, and whether it is a repeat of an earlier one.

    The answer, which must be JSON, commits with the work that produced it. A twin request waits on the key's unique
    index until then. If `answer` raises an `ActionError`, the key stays free for a corrected request.
    """
    fingerprint = sha256(request.encode(errors="backslashreplace")).hexdigest()
    with transaction.atomic():
        try:
            with transaction.atomic():
                claim = RememberedAnswer.objects.create(user=user, key=key, fingerprint=fingerprint)
        except IntegrityError:
            first = RememberedAnswer.objects.get(user=user, key=key)
            if first.fingerprint != fingerprint:
                raise Refusal(
                    "idempotency_key_reused",
                    "This key was already used for a different request.",
                    instead="Use a new key for each new request.",
                ) from None
            return first.answer, True
        try:
            claim.answer = answer()
        except ActionError as error:
            # Caught here and raised after the commit, so that the deadlines which the action applied are kept.
            objection = error
            claim.delete()
        else:
            claim.save(update_fields=["answer"])
            return claim.answer, False
    raise objection
