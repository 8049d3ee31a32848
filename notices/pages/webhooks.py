"""A carrier's webhook endpoints, and the log of what was sent to each."""

from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST

from carriers.models import User
from carriers.web import page, signed_in, submit_once
from foundation.errors import Invalid, Refusal
from foundation.web.paging import window
from notices.actions import endpoints, resend
from notices.forms import EndpointForm
from notices.models import Delivery, Endpoint
from notices.models.outgoing import FAILING
from notices.pages.feedback import showing_refusal
from notices.sending.webhooks import payload


def _administrator(request: HttpRequest) -> User:
    user = signed_in(request)
    endpoints.managed_carrier(user)
    return user


def _endpoint(user: User, pk: int) -> Endpoint:
    return get_object_or_404(Endpoint.objects.visible_to(user), pk=pk)


@require_http_methods(["GET", "POST"])
def endpoint_list(request: HttpRequest) -> HttpResponse:
    user, form = _administrator(request), EndpointForm(request.POST or None)
    if form.is_valid():
        try:
            pk, _ = submit_once(request, lambda: endpoints.add_endpoint(user, **form.arguments()).pk)
            messages.success(request, "Added. Give your receiver the signing secret, then send a test.")
            return redirect("portal:webhook", pk)
        except (Invalid, Refusal) as error:
            form.show(error)
    latest = Delivery.objects.filter(endpoint=OuterRef("pk")).order_by("-pk").values("status")[:1]
    rows = Endpoint.objects.visible_to(user).annotate(latest=Subquery(latest)).order_by("pk")
    return page(request, "notices/endpoint_list.html", {"title": "Webhooks", "endpoints": rows, "form": form})


@require_http_methods(["GET", "POST"])
def endpoint_page(request: HttpRequest, pk: int) -> HttpResponse:
    user = _administrator(request)
    endpoint = _endpoint(user, pk)
    form = EndpointForm(request.POST or None, initial={"url": endpoint.url, "description": endpoint.description})
    if form.is_valid():
        try:
            endpoints.change_endpoint(user, endpoint, **form.arguments())
            messages.success(request, "Saved.")
            return redirect("portal:webhook", pk)
        except Invalid as error:
            form.show(error)
    context = {
        "title": str(endpoint),
        "endpoint": endpoint,
        "form": form,
        "old_secret_signs": len(endpoint.secrets_at(timezone.now())) > 1,
        "failing": endpoint.deliveries.filter(FAILING).exclude(event=None).exists(),
        "window": window(endpoint.deliveries.select_related("event"), request.GET),
    }
    return page(request, "notices/endpoint.html", context)


@require_POST
def endpoint_step(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    user = _administrator(request)
    endpoint = _endpoint(user, pk)
    with showing_refusal(request):
        said, _ = submit_once(request, lambda: _take(user, endpoint, name))
        messages.success(request, said)
    return redirect("portal:webhooks") if name == "remove" else redirect("portal:webhook", pk)


def _take(user: User, endpoint: Endpoint, name: str) -> str:
    match name:
        case "ping":
            endpoints.ping(user, endpoint)
            return "A test is on its way. Refresh the deliveries in a moment to see the answer."
        case "pause" | "resume":
            endpoints.change_endpoint(user, endpoint, active=name == "resume")
            return "Resumed." if endpoint.active else "Paused."
        case "rotate":
            endpoints.rotate_secret(user, endpoint)
            return "There is a new secret. The old one signs as well for a day."
        case "resend":
            return f"Queued {resend.resend_failing(user, endpoint)} to be sent again."
        case "remove":
            endpoints.remove_endpoint(user, endpoint)
            return f"Removed {endpoint}."
    raise Http404


@require_http_methods(["GET", "POST"])
def delivery_page(request: HttpRequest, pk: int, delivery_id: int) -> HttpResponse:
    user = _administrator(request)
    delivery = get_object_or_404(_endpoint(user, pk).deliveries.select_related("event"), pk=delivery_id)
    if request.method == "POST":
        with showing_refusal(request):
            resend.resend_delivery(user, delivery)
            messages.success(request, "It will be sent again in a moment.")
        return redirect(request.path)
    context = {"title": f"Delivery of {delivery.kind}", "delivery": delivery, "payload": payload(delivery)}
    return page(request, "notices/delivery.html", context)
