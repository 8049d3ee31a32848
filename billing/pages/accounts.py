from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from billing import ledger
from billing.models import Entry
from carriers.models import Account
from carriers.web import page, require_view, signed_in


def visible_account(request: HttpRequest, pk: int) -> Account:
    return get_object_or_404(Account.objects.visible_to(signed_in(request)).select_related("carrier", "tariff"), pk=pk)


@require_safe
def account_list(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    require_view(user, Account)
    accounts = ledger.with_balances(Account.objects.visible_to(user).select_related("carrier", "tariff"))
    listed = Paginator(accounts.order_by("carrier__ccna", "tariff__code"), 50).get_page(request.GET.get("page"))
    return page(request, "billing/account_list.html", {"title": "Billing", "accounts": listed})


@require_safe
def account_page(request: HttpRequest, pk: int) -> HttpResponse:
    account = visible_account(request, pk)
    entries = Entry.objects.visible_to(signed_in(request)).filter(account=account)
    listed = Paginator(entries.select_related("undone_by", "revision").order_by("-id"), 50)
    context = {
        "title": f"Account {account.ban}",
        "account": account,
        "balance": ledger.balance(account),
        "entries": listed.get_page(request.GET.get("page")),
    }
    return page(request, "billing/account.html", context)
