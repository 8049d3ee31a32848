"""Staff pages that post and waive charges."""

from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from billing.actions import charges
from billing.forms.charges import CatalogueChargeForm, WaiverForm
from billing.models import Entry
from billing.pages.accounts import visible_account
from carriers.web import page, redirect_to, signed_in, submit_once
from foundation import clock
from foundation.errors import ActionError
from tariffs_app.rulebook import rulebook


@permission_required("billing.post_charge", raise_exception=True)
def post_charge_page(request: HttpRequest, pk: int) -> HttpResponse:
    user, account = signed_in(request), visible_account(request, pk)
    form, preview = CatalogueChargeForm(request.POST or None), None
    form.offer_catalogue(rulebook(account.tariff).on(clock.today(account.tariff.zone)).terms)
    if form.is_valid():
        try:
            preview = charges.post_charge(user, account, preview=True, **form.arguments())
            if request.POST.get("agreed") == str(preview):
                submit_once(request, lambda: charges.post_charge(user, account, **form.arguments()).pk)
                messages.success(request, f"Posted {preview}.")
                return redirect_to(request, "account", pk)
        except ActionError as error:
            form.show(error)
    context = {"title": f"Post a charge to {account.ban}", "account": account, "form": form, "preview": preview}
    return page(request, "billing/post_charge.html", context)


@permission_required("billing.waive_charge", raise_exception=True)
def waive_page(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    entry = get_object_or_404(Entry.objects.visible_to(user), pk=pk)
    form = WaiverForm(request.POST or None)
    if form.is_valid():
        try:
            submit_once(request, lambda: charges.waive(user, entry, **form.arguments()).pk)
        except ActionError as error:
            form.show(error)
        else:
            messages.success(request, f"Waived {entry}.")
            return redirect_to(request, "account", entry.account_id)
    return page(request, "billing/waive.html", {"title": "Waive a charge", "entry": entry, "form": form})
