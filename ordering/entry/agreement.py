"""Showing the price of a step before it is taken."""

from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256

from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from carriers.web import redirect_to, submit_once
from foundation.errors import ActionError, Forbidden, Stale
from ordering.actions import Outcome

# `place` or `take`, with all but `preview` and `quote` filled in.
Act = Callable[..., Outcome]

# A post with one of these only asks to see the page again: from the script, a shortcut, or the Enter key.
ONLY_LOOKING = ("live", "use", "review")


@dataclass
class Review:
    """What a step would do as the form stands, or why it cannot be taken."""

    outcome: Outcome | None = None
    objection: ActionError | None = None
    estimated: bool = False  # the outcome is not the real action's, and cannot be agreed to
    alert: str = ""  # why a click did nothing, though the input was good
    asking: bool = False  # a click came before its price was seen

    @property
    def token(self) -> str:
        return _token(self.outcome) if self.outcome and not self.estimated else ""


def review_or_act(request: HttpRequest, act: Act, look: Callable[[], Outcome], done: str) -> HttpResponse | Review:
    """Take the step and redirect, or else return what the page should show. `look` gives the preview to show.

    A step that costs nothing and carries no warning is taken at once. Any other is taken only when the form brings
    back the token of the very price, dates and warnings that now hold.
    """
    review, agreed = Review(), request.POST.get("quote", "")

    def attempt() -> int:
        preview = act(preview=True)
        if _token(preview) not in ("", agreed):
            raise _NeedsAgreement
        return act(quote=preview.quote).order.pk

    if request.method == "POST" and not any(name in request.POST for name in ONLY_LOOKING):
        try:
            order_id, repeat = submit_once(request, attempt)
        except _NeedsAgreement:
            review.asking = True
            if agreed:
                review.alert = "Nothing was done yet: the price or the dates are not what you last saw. Look again."
        except Forbidden:
            raise
        except Stale as error:
            review.alert = str(error)
        except ActionError as error:
            review.objection = error
        else:
            if not repeat:
                messages.success(request, done)
            return redirect_to(request, "order", order_id)
    try:
        review.outcome = look()
    except ActionError as error:
        review.objection = review.objection or error
    return review


def _token(outcome: Outcome) -> str:
    """Empty where there is nothing to agree to."""
    if not (outcome.posted or outcome.expected or outcome.advice):
        return ""
    shown = (outcome.quote, outcome.advice, outcome.order.standard_date, outcome.order.service_date)
    return sha256(repr(shown).encode()).hexdigest()[:16]


class _NeedsAgreement(ActionError):
    pass
