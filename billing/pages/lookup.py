"""Finding what a page is about, and what its reader can do with it."""

from typing import Any

from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from billing.actions import actions_open_to
from carriers.models import Account
from carriers.web import page, require_view, signed_in, url_for
from foundation.paging import window
from foundation.text import as_id


def visible(request: HttpRequest, model: Any) -> QuerySet[Any]:
    account = "" if model is Account else "account__"
    return model.objects.visible_to(signed_in(request)).select_related(f"{account}carrier", f"{account}tariff")


def find(request: HttpRequest, model: Any, pk: int) -> Any:
    return get_object_or_404(visible(request, model), pk=pk)


def steps_on(request: HttpRequest, subject: Model) -> list[dict[str, str]]:
    return [
        {"name": action.name, "label": action.label, "url": url_for(request, f"billing-{action.name}", subject.pk)}
        for action in actions_open_to(signed_in(request), subject)
    ]


def list_page(request: HttpRequest, rows: QuerySet[Any], template: str, title: str) -> Any:
    """Newest first, for every account or for the one in `?account=`."""
    require_view(signed_in(request), rows.model)
    account_id = as_id(request.GET.get("account", ""))
    account = None if account_id is None else find(request, Account, account_id)
    shown = window(rows.filter(account=account) if account else rows, request.GET)
    return page(request, template, {"title": title, "account": account, "window": shown})
