from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.utils import timezone
from django.views.decorators.http import require_safe

from billing.forms.reports import JournalForm
from billing.models import Bill, Entry, Payment
from billing.reports import ageing, journal
from carriers.models import Account
from carriers.web import page, require_view, signed_in
from foundation import clock
from foundation.documents.spreadsheets import csv_response
from foundation.values.dates import add_days
from foundation.web.paging import SIZE


def _aged(request: HttpRequest) -> list[ageing.Aged]:
    require_view(user := signed_in(request), Bill)
    return ageing.aged(Account.objects.visible_to(user))


@require_safe
def ageing_page(request: HttpRequest) -> HttpResponse:
    rows = _aged(request)
    listed = Paginator(rows, SIZE).get_page(request.GET.get("page"))
    context = {"title": "Ageing", "rows": listed, "whole": ageing.summed(rows), "buckets": ageing.BUCKETS.values()}
    return page(request, "billing/ageing.html", context)


@require_safe
def ageing_csv(request: HttpRequest) -> StreamingHttpResponse:
    rows = [(row.account.ban, row.account.carrier.name, *row.amounts.values()) for row in _aged(request) if row.account]
    return csv_response("ageing.csv", ["ban", "carrier", *ageing.summed([]).amounts], rows)


@require_safe
def journal_page(request: HttpRequest) -> Any:
    for model in (Entry, Payment):
        require_view(signed_in(request), model)
    last_month = add_days(clock.today(timezone.get_default_timezone()).replace(day=1), -1)
    form = JournalForm(request.GET or None, initial={"date_from": last_month.replace(day=1), "date_to": last_month})
    if form.is_valid():
        first, last = form.cleaned_data["date_from"], form.cleaned_data["date_to"]
        return csv_response(f"journal-{first}-{last}.csv", journal.Line._fields, journal.lines(first, last))
    context = {"title": "Journal", "form": form, "revenue": journal.OTHER_SIDE.values()}
    return page(request, "billing/journal.html", context)
