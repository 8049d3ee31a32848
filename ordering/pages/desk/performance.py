from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from billing.models import Entry
from carriers.web import page, require_view, signed_in
from foundation.values.money import CENT, dollars
from foundation.web.paging import SIZE
from ordering.models import Order
from ordering.pages.desk.panels import Panels
from ordering.reports import figures
from ordering.reports.figures import AGES, BACKLOG, CHARGES, FIGURES
from ordering.reports.performance import Report, ReportFilter
from ordering.rules.facts import known

ACCOUNT = ("account__carrier", "account__tariff")


def _report(request: HttpRequest) -> Report:
    require_view(signed_in(request), Order)
    return Report(ReportFilter(request.GET))


@require_safe
def performance_page(request: HttpRequest) -> HttpResponse:
    draw = Panels(report := _report(request))
    panels = [*map(draw.of_figure, FIGURES.values()), draw.of_backlog()]
    if signed_in(request).has_perm("billing.view_entry"):
        panels.append(draw.of_charges())
    context = {"title": "Performance", "filter": report.form, "report": report, "panels": panels}
    return page(request, "ordering/desk/performance.html", context)


@require_safe
def behind_page(request: HttpRequest) -> HttpResponse:
    """The orders, or for charges the entries, that make up one figure."""
    report = _report(request)
    behind = {BACKLOG: _backlog, CHARGES: _charges}.get(report.form.chosen["figure"], _milestones)
    context = {"filter": report.form, "scope": report.scope, **behind(request, report)}
    return page(request, "ordering/desk/behind.html", context)


def _milestones(request: HttpRequest, report: Report) -> dict[str, Any]:
    figure = FIGURES[report.form.chosen["figure"]]
    orders, score = report.orders(figure), report.overall(figure.name)
    if figure.late and report.form.chosen["only"]:
        orders = orders.filter(figure.late)
    found, more = _page(report, orders.select_related(*ACCOUNT).order_by(f"-{figure.day}", "-pk"))
    return {
        "title": figure.title,
        "value": figure.text(score),
        "note": figure.note(score),
        "definition": figure.definition,
        "has_late": bool(figure.late) and score.total < score.times,
        "columns": (figure.day_label, "Result"),
        "more": more,
        "rows": [(order, getattr(order, figure.day), figure.verdict(order)) for order in found],
    }


def _backlog(request: HttpRequest, report: Report) -> dict[str, Any]:
    age, counts = report.form.chosen["age"], report.backlog()
    found, more = _page(report, report.in_backlog(age).select_related(*ACCOUNT).order_by("application_date", "pk"))
    ages = [(order, (report.today - known(order.application_date)).days) for order in found]
    return {
        "title": f"Backlog, {AGES[age].label.lower()}" if age else "Backlog",
        "scope": "Today",
        "value": f"{counts[age] if age else sum(counts.values()):,}",
        "definition": figures.BACKLOG_DEFINITION,
        "columns": ("Application", "Age in days"),
        "more": more,
        "rows": [(order, order.application_date, str(max(days, 0))) for order, days in ages],
    }


def _charges(request: HttpRequest, report: Report) -> dict[str, Any]:
    require_view(signed_in(request), Entry)
    code, cents = report.form.chosen["code"], report.charges()
    found, more = _page(report, report.entries(code).order_by("-date", "-pk"))
    orders = Order.objects.select_related(*ACCOUNT)
    by_id = orders.in_bulk([entry.order_id for entry in found])
    return {
        "title": Panels(report).charge_name(code) if code else "Order charges",
        "value": dollars((cents.get(code, 0) if code else sum(cents.values())) * CENT),
        "definition": figures.CHARGES_DEFINITION,
        "columns": ("Posted", "Charge"),
        "more": more,
        "rows": [(by_id[entry.order_id], entry.date, str(entry)) for entry in found],
    }


def _page(report: Report, rows: QuerySet[Any]) -> tuple[list[Any], bool]:
    """One page, and whether another follows. Paged by id, an old month would be reached through every later row."""
    start = (report.form.chosen["page"] - 1) * SIZE
    found = list(rows[start : start + SIZE + 1])
    return found[:SIZE], len(found) > SIZE
