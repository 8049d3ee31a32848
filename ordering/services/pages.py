from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from carriers.web import page, require_view, signed_in
from foundation.paging import window
from ordering import content
from ordering.actions.placing import may_order
from ordering.models import Circuit
from ordering.rules.asr import CIRCUIT_FIELDS
from ordering.services.search import CircuitFilter


def visible_circuit(request: HttpRequest, pk: int) -> Circuit:
    circuits = Circuit.objects.visible_to(signed_in(request))
    return get_object_or_404(circuits.select_related("account__carrier", "account__tariff", "open_order"), pk=pk)


@require_safe
def service_list(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    require_view(user, Circuit)
    circuits = Circuit.objects.visible_to(user).select_related("account__carrier", "account__tariff", "open_order")
    found = CircuitFilter(request.GET, circuits)
    context = {"title": "Services", "window": window(found.qs, request.GET), "filter": found.form}
    return page(request, "ordering/services/list.html", {**context, "may_order": may_order(user)})


@require_safe
def service_page(request: HttpRequest, pk: int) -> HttpResponse:
    user, circuit = signed_in(request), visible_circuit(request, pk)
    context = {
        "title": circuit.circuit_id,
        "circuit": circuit,
        "design": content.rows(circuit, CIRCUIT_FIELDS),
        "orders": circuit.orders.visible_to(user).order_by("-pk"),
        "may_order": may_order(user),
    }
    return page(request, "ordering/services/service.html", context)
