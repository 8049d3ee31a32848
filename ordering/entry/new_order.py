from functools import partial

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_http_methods

from carriers.web import page, signed_in
from ordering.actions import place
from ordering.actions.placing import may_order
from ordering.entry.agreement import review_or_act
from ordering.forms.asr import NewOrderForm
from ordering.pages.layout import grouped
from tariffs_app.models import Tariff


@require_http_methods(["GET", "POST"])
def new_order_page(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if not may_order(user):
        raise PermissionDenied
    form = NewOrderForm(request.POST if request.method == "POST" else None, initial={"level": "DS1", "quantity": 1})
    tariffs = Tariff.objects.filter(accounts__carrier=user.carrier_id) if user.carrier_id else Tariff.objects.all()
    form.fields["tariff"].widget = forms.Select(choices=[(tariff.code, tariff.name) for tariff in tariffs])
    form.fields["tariff"].help_text = ""
    outcome = None
    if request.method == "POST":
        done = "The draft is saved." if request.POST.get("draft") else "The order is submitted."
        result = review_or_act(request, form, partial(place, user, request.POST), done)
        if isinstance(result, HttpResponse):
            return result
        outcome = result
    for name in ["draft"] if user.is_staff else ["draft", "ccna"]:
        del form.fields[name]
    context = {"title": "New order", "form": form, "groups": grouped(form), "outcome": outcome}
    return page(request, "ordering/entry/new_order.html", context)
