from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from carriers.web import page, require_view, signed_in
from foundation.values.dates import add_months, spoken
from foundation.web.paging import window
from ordering.models import Order
from ordering.reports import calendar
from ordering.reports.desk_filters import CalendarFilter, desk_today


def _filtered(request: HttpRequest) -> tuple[CalendarFilter, QuerySet[Order]]:
    require_view(user := signed_in(request), Order)
    form = CalendarFilter(request.GET)
    return form, Order.objects.visible_to(user).filter(form.accounts)


@require_safe
def month_page(request: HttpRequest) -> HttpResponse:
    (form, orders), today = _filtered(request), desk_today()
    month = form.chosen["month"]
    squares = calendar.month_of(orders, month, today)
    context = {
        "title": f"{month:%B %Y}",
        "filter": form,
        "month": month,
        "previous": f"{add_months(month, -1):%Y-%m}",
        "next": f"{add_months(month, 1):%Y-%m}",
        "today": today,
        "squares": squares,
        "empty": not any(square.appointments or square.crowds for square in squares),
    }
    return page(request, "ordering/desk/calendar.html", context)


@require_safe
def day_page(request: HttpRequest) -> HttpResponse:
    form, orders = _filtered(request)
    day = form.chosen["day"]
    found = window(calendar.on_day(orders, day).select_related("carrier", "assignee"), request.GET)
    context = {
        "title": spoken(day),
        "filter": form,
        "day": day,
        "window": found,
        "appointments": calendar.appointments(found.rows, day, desk_today()),
    }
    return page(request, "ordering/desk/day.html", context)
