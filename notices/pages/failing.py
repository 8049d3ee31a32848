"""For staff: the webhooks that carriers' receivers are not taking."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST, require_safe

from carriers.web import page, require_view, signed_in
from foundation.web.paging import window
from notices.actions.resend import resend_delivery
from notices.models import Delivery
from notices.models.outgoing import FAILING
from notices.pages.feedback import showing_refusal


@require_safe
def delivery_list(request: HttpRequest) -> HttpResponse:
    require_view(signed_in(request), Delivery)
    failing = Delivery.objects.filter(FAILING, endpoint__removed=False).exclude(event=None)
    rows = window(failing.select_related("endpoint__carrier", "event"), request.GET)
    return page(request, "notices/failing.html", {"title": "Failing webhooks", "window": rows})


@require_POST
def delivery_resend(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    require_view(user, Delivery)
    with showing_refusal(request):
        resend_delivery(user, get_object_or_404(Delivery, pk=pk))
        messages.success(request, "It will be sent again in a moment.")
    return redirect("admin:failing-webhooks")
