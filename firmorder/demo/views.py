import time
from datetime import datetime

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from deadlines.models import Deadline
from foundation import clock
from foundation.forms import Day, InputForm
from foundation.values.dates import add_days, spoken

FURTHEST_DAYS = 366
PATIENCE_SECONDS = 15


class MoveForm(InputForm):
    days = forms.IntegerField(min_value=1, max_value=FURTHEST_DAYS, required=False)
    date = Day(required=False)


@require_POST
@login_required
def move_clock(request: HttpRequest) -> HttpResponse:
    zone = timezone.get_default_timezone()
    today, form = clock.today(zone), MoveForm(request.POST)
    chosen = form.cleaned_data if form.is_valid() else {}
    day = add_days(today, chosen["days"]) if chosen.get("days") else chosen.get("date")
    if day and today < day <= add_days(today, FURTHEST_DAYS):
        # Noon, when the date is the same in every tariff's zone.
        clock.advance(datetime(day.year, day.month, day.day, 12, tzinfo=zone) - clock.now())
        behind = "" if _worker_caught_up() else " The worker is still applying deadlines: reload in a moment."
        messages.info(request, f"It is now {spoken(day)}.{behind}")
    else:
        messages.error(request, "Choose a later date, at most a year ahead. The clock only moves forward.")
    back = request.POST.get("next", "")
    return redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "/")


def _worker_caught_up() -> bool:
    """Waits for the real worker, so that the next page shows what it did."""
    give_up = time.monotonic() + PATIENCE_SECONDS
    while Deadline.objects.filter(due_at__lte=clock.now()).exists():
        if time.monotonic() > give_up:
            return False
        time.sleep(0.1)
    return True
