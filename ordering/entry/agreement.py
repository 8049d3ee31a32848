"""Showing the price of a step before it is taken."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from carriers.web import redirect_to, submit_once
from foundation.errors import ActionError, Forbidden, Stale
from foundation.forms import InputForm
from ordering.actions import Outcome

# `place` or `take`, with all but `preview` and `quote` filled in.
Act = Callable[..., Outcome]


def review_or_act(request: HttpRequest, form: InputForm, act: Act, done: str) -> HttpResponse | Outcome | None:
    """Handle a posted form. Returns the redirect after acting, or the preview to agree to, or None for errors.

    A step that costs nothing and carries no warning is taken at once. Any other is taken only when the form brings
    back the quote that its preview showed.
    """
    agreed = None if "review" in request.POST else request.POST.get("quote")
    previews: list[Outcome] = []

    def attempt() -> int:
        quote = agreed
        if not quote:
            previews.append(preview := act(preview=True))
            if "review" in request.POST or preview.posted or preview.expected or preview.advice:
                raise _NeedsAgreement
            quote = preview.quote
        return act(quote=quote).order.pk

    try:
        order_id, repeat = submit_once(request, attempt)
    except _NeedsAgreement:
        return previews[0]
    except Forbidden:
        raise
    except ActionError as error:
        form.show(error)
        return quiet_preview(act) if isinstance(error, Stale) else None
    if not repeat:
        messages.success(request, done)
    return redirect_to(request, "order", order_id)


def quiet_preview(act: Act) -> Outcome | None:
    """The preview, if the step could be taken with the input as it stands."""
    try:
        return act(preview=True)
    except ActionError:
        return None


class _NeedsAgreement(ActionError):
    pass
