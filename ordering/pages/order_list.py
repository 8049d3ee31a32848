from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from carriers.web import page, require_view, signed_in
from ordering.actions.placing import may_order
from ordering.models import Order
from ordering.rules.vocabulary import State
from ordering.search import OrderFilter


@require_safe
def order_list(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    require_view(user, Order)
    orders = Order.objects.visible_to(user).select_related("account__tariff", "account__carrier").order_by("-id")
    query = request.GET.copy()
    query.setlist("state", [state for state in query.getlist("state") if state])
    found = OrderFilter(query, orders)
    context = {
        "title": "Orders",
        "orders": Paginator(found.qs, 50).get_page(request.GET.get("page")),
        "filter": found.form,
        "states": list(State),
        "may_order": may_order(user),
    }
    return page(request, "ordering/order_list.html", context)
