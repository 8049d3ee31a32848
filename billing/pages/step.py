"""The page of every billing action: a form, then what it will do, then the real thing."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from billing.actions import Action, take
from billing.actions.registry import account_of, terms_today
from billing.forms.charges import AdjustmentForm, CatalogueChargeForm
from billing.forms.payments import PaymentForm
from billing.models import Bill, Dispute, Extension, FactorReport, Finding, UsageTotal
from billing.pages.lookup import find
from carriers.models import Account
from carriers.web import page, signed_in, submit_once, url_for
from foundation import clock
from foundation.errors import ActionError, Forbidden, Stale
from foundation.forms import InputForm
from foundation.money import dollars
from tariffs_app.rulebook import rulebook


def step_page(action: Action, request: HttpRequest, pk: int) -> HttpResponse:
    user, subject = signed_in(request), find(request, action.on, pk)
    account, sent = account_of(subject), request.method == "POST"
    if not action.permits(user, account):
        raise Forbidden(f"You may not take this step: {action.label}.")
    form = action.form(request.POST if sent else None, initial=request.GET.dict())
    _offer_choices(form, subject, account)
    if not user.is_staff:
        form.fields.pop("opening", None)
    context = {"title": action.label, "action": action, "subject": subject, "account": account, "form": form}
    context["back"] = _page_of(request, subject)

    def act() -> dict[str, Any]:
        done = take(user, subject, action.name, request.POST, quote=request.POST["agreed"])
        made = done.record_made if isinstance(done.record_made, Dispute | FactorReport | UsageTotal) else subject
        return {"summary": done.summary, "url": _page_of(request, made)}

    try:
        if sent and form.is_valid() and request.POST.get("agreed"):
            try:
                answer, _ = submit_once(request, act)
            except Stale:
                context["changed"] = True
            else:
                messages.success(request, answer["summary"])
                return redirect(answer["url"])
        if form.is_valid() or not (sent or form.fields):
            context["preview"] = take(user, subject, action.name, request.POST, preview=True)
        elif not sent:
            context["refusal"] = action.objection(subject, terms_today(account))
    except ActionError as error:
        if sent:
            form.show(error)
        else:
            context["refusal"] = error
    return page(request, "billing/step.html", context)


def _page_of(request: HttpRequest, subject: Any) -> str:
    if own := getattr(subject, "page", None):  # of a record from a package above this one
        return url_for(request, *own)
    match subject:
        case Dispute():
            return url_for(request, "dispute", subject.pk)
        case FactorReport() | UsageTotal():
            return url_for(request, "usage", subject.account_id)
        case Finding():
            return url_for(request, "findings")
        case Bill():
            return url_for(request, "bill", subject.pk)
        case Extension():
            return url_for(request, "bill", subject.bill_id)
    return url_for(request, "account", account_of(subject).pk)


def _offer_choices(form: InputForm, subject: Any, account: Account) -> None:
    """Menus for the fields in which a program gives a code or an id."""
    terms = rulebook(account.tariff).on(clock.today(account.tariff.zone)).terms
    menus: dict[str, list[tuple[Any, str]]] = {}
    if isinstance(form, CatalogueChargeForm):
        form.offer_catalogue(terms)
    if "line" in form.fields:
        lines = (line for line in subject.lines.listed() if line.stands)
        menus["line"] = [("", "No one line"), *((line.pk, f"{line.pk}: {line} {line.reference}") for line in lines)]
    if isinstance(form, AdjustmentForm):
        bills = account.bills.select_related("standing").order_by("-sequence")
        menus["bill"] = [
            ("", "No one bill"),
            *((bill.number, f"{bill}, {dollars(bill.standing.principal)} stands") for bill in bills),
        ]
    if isinstance(form, PaymentForm):
        unpaid = account.bills.filter(standing__unpaid__gt=0).select_related("standing").order_by("sequence")
        menus["bill"] = [("", "None: the oldest first")]
        menus["bill"] += [(bill.number, f"{bill}, {dollars(bill.standing.unpaid)} unpaid") for bill in unpaid]
    if "exclusion" in form.fields:
        filed = terms.billing.outages.exclusions.items()
        menus["exclusion"] = [("", "None applies"), *((code, f"{why.section}: {why.reason}") for code, why in filed)]
    if "area" in form.fields:
        menus["area"] = [("", "That of the office"), *terms.usage.areas.items()]
    for name, choices in menus.items():
        form.fields[name].widget = forms.Select(choices=choices)
    if not terms.billing.advance_payments:
        form.fields.pop("advance", None)
