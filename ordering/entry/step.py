"""One page serves every action on an existing order."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_http_methods

from billing.forms.charges import CatalogueChargeForm
from carriers.web import page, redirect_to, signed_in
from foundation import clock
from foundation.forms import InputForm
from ordering.actions import ACTIONS, Action, Outcome, take
from ordering.entry.agreement import quiet_preview, review_or_act
from ordering.forms.asr import ASR_FIELDS, ContentForm
from ordering.models import Order
from ordering.pages.layout import grouped
from ordering.pages.order import visible_order
from ordering.rules.asr import SPECIAL_ONLY, SWITCHED_ONLY
from ordering.rules.vocabulary import SPECIAL, TANDEM


@require_http_methods(["GET", "POST"])
def step_page(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    user, order = signed_in(request), visible_order(request, pk)
    if (action := ACTIONS.get(name)) is None:
        raise Http404
    if not action.permits(user, order):
        raise PermissionDenied
    form = _form(request, action, order)

    def act(*, preview: bool = False, quote: str | None = None) -> Outcome:
        # Once a stale form has been told so, it is previewed against the order as it now is.
        etag = None if form.is_bound and form.non_field_errors() else request.POST.get("etag")
        return take(user, order, name, _input(form), preview=preview, etag=etag, quote=quote)

    if request.method == "POST":
        result = review_or_act(request, form, act, f"Done: {action.label.lower()}.")
        if isinstance(result, HttpResponse):
            return result
        order = visible_order(request, pk)
    else:
        result = None if isinstance(form, ContentForm) else quiet_preview(act)
    if refusal := action.objection(order, clock.today(order.account.tariff.zone)):
        if request.method == "POST":
            messages.error(request, "Nothing was done: the order has changed since you opened that page.")
        messages.error(request, str(refusal))
        if not (form.is_bound and form.has_changed()):
            return redirect_to(request, "order", pk)
    context = {"title": action.label, "order": order, "action": action, "form": form, "groups": grouped(form)}
    return page(request, "ordering/entry/step.html", {**context, "outcome": result})


def _form(request: HttpRequest, action: Action, order: Order) -> InputForm:
    """The action's form, less the fields that this order has no use for."""
    initial = order.content() if issubclass(action.form, ContentForm) else {}
    unused: list[str] = [] if signed_in(request).is_staff else ["verbal"]
    if action.name == "supplement":
        initial["desired_date"] = None
        unused += SWITCHED_ONLY if order.service == SPECIAL else SPECIAL_ONLY
    if order.service == TANDEM:
        unused += ["one_time", "monthly"]
    if order.estimate is None:
        unused += ["engineering_cost"]
    form = action.form(request.POST if request.method == "POST" else None, initial=initial)
    for name in unused:
        form.fields.pop(name, None)
    for name in initial.keys() & form.fields.keys():
        # Each field brings back the value that its page showed, so a stale tab never undoes a colleague's change.
        form.fields[name].show_hidden_initial = True
    if action.name == "supplement":
        form.fields["desired_date"].label = "New service date"
        form.fields["desired_date"].help_text = "Leave it empty to keep the date."
    if isinstance(form, CatalogueChargeForm):
        form.offer_catalogue(order.edition.terms)
    return form


def _input(form: forms.Form) -> dict[str, Any]:
    """What was typed. Of an ASR's fields, only those that were changed."""
    if not form.is_bound:
        return {}
    partial = isinstance(form, ContentForm)
    return {
        name: form[name].data
        for name in form.fields
        if name in form.data and not (partial and name in ASR_FIELDS and name not in form.changed_data)
    }
