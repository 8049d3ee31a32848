from typing import Any

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from billing.actions.registry import terms_today
from billing.models import Dispute, Entry, Outage
from billing.pages.lookup import find, list_page, steps_on, visible
from carriers.web import page


@require_safe
def dispute_list(request: HttpRequest) -> HttpResponse:
    return list_page(request, visible(request, Dispute).select_related("bill"), "billing/dispute_list.html", "Disputes")


@require_safe
def dispute_page(request: HttpRequest, pk: int) -> HttpResponse:
    dispute = find(request, Dispute, pk)
    posted: Any = visible(request, Entry).filter(account=dispute.account, cause__startswith=f"dispute:{pk}:")
    context = {
        "title": str(dispute),
        "dispute": dispute,
        "account": dispute.account,
        "rule": terms_today(dispute.account).disputes,
        "steps": steps_on(request, dispute),
        "entries": posted.cited().select_related("undone_by").order_by("pk"),
    }
    return page(request, "billing/dispute.html", context)


@require_safe
def outage_list(request: HttpRequest) -> HttpResponse:
    return list_page(request, visible(request, Outage), "billing/outage_list.html", "Outages")
