from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from carriers.web import page, signed_in
from foundation.money import total
from notices.models import Event
from ordering.actions import actions_open_to
from ordering.actions.registry import CARRIER
from ordering.forecast import expected_charges
from ordering.forms.asr import ASR_FIELDS
from ordering.models import Order
from ordering.pages.layout import content_of, shown

DATES = {
    "application_date": "Application Date",
    "foc_due": "FOC due",
    "standard_date": "Standard Date",
    "offered_date": "Offered date",
    "foc_date": "FOC issued",
    "plant_test_date": "Plant Test Date",
    "service_date": "Service date",
    "lapse_date": "Lapse date",
    "ready_date": "Service available",
    "acceptance_due": "Accept or refuse by",
    "commencement_date": "Service Commencement Date",
    "confirmation_due": "Written confirmation due",
}


def visible_order(request: HttpRequest, pk: int) -> Order:
    orders = Order.objects.visible_to(signed_in(request))
    return get_object_or_404(orders.select_related("account__carrier", "account__tariff", "undecided"), pk=pk)


@require_safe
def order_page(request: HttpRequest, pk: int) -> HttpResponse:
    user, order = signed_in(request), visible_order(request, pk)
    open_actions = actions_open_to(user, order)
    versions = [
        (
            supplement,
            [
                (ASR_FIELDS[name].label, shown(name, change["from"]), shown(name, change["to"]))
                for name, change in supplement.changes.items()
            ],
        )
        for supplement in order.supplements.all()
    ]
    context = {
        "title": f"{order.number} · {order.pon}",
        "order": order,
        "actions": [action for action in open_actions if (action.by != CARRIER) == user.is_staff],
        "on_behalf": [action for action in open_actions if action.by == CARRIER and user.is_staff],
        "dates": [(label, getattr(order, name)) for name, label in DATES.items() if getattr(order, name)],
        "total": total(entry.amount for entry in order.charges),
        "expected": expected_charges(order),
        "content": list(content_of(order)),
        "versions": versions,
        "history": Event.objects.of_order(order.pk, user).select_related("account__tariff").order_by("-id"),
    }
    return page(request, "ordering/order.html", context)
