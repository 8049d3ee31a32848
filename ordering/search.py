"""Finding orders. The portal, the admin and the API share these filters."""

from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters

from foundation.api.filters import DayFilter, LineFilter
from ordering.models import Circuit, Order
from ordering.rules.vocabulary import LEVELS, SERVICES, State


def search(orders: QuerySet[Order], text: str) -> QuerySet[Order]:
    """By order number or circuit ID, or by the start of a PON."""
    match = Q(pon__startswith=text.strip().upper())
    match |= Q(
        pk__in=Circuit.orders.through.objects.filter(circuit__circuit_id=text.strip().upper()).values("order_id")
    )
    if (order_id := Order.id_in(text)) is not None:
        match |= Q(pk=order_id)
    return orders.filter(match)


class OrderFilter(filters.FilterSet):
    search = LineFilter(method="by_search", label="An order number, a circuit ID, or the start of a PON.")
    pon = LineFilter(method="by_code", label="The whole PON.")
    ccna = LineFilter("carrier__ccna", method="by_code", label="The carrier's code.")
    tariff = LineFilter("account__tariff__code", method="by_code", label="The tariff's code, like MI.")
    state = filters.MultipleChoiceFilter(
        choices=[(state.value, state.capitalize()) for state in State], distinct=False, label="May be repeated."
    )
    service = filters.ChoiceFilter(choices=list(SERVICES.items()))
    level = filters.ChoiceFilter(choices=list(LEVELS.items()))
    application_date_from = DayFilter("application_date", "gte")
    application_date_to = DayFilter("application_date", "lte")
    service_date_from = DayFilter("service_date", "gte")
    service_date_to = DayFilter("service_date", "lte")

    def by_search(self, orders: QuerySet[Order], name: str, text: str) -> QuerySet[Order]:
        return search(orders, text)

    def by_code(self, orders: QuerySet[Order], name: str, code: str) -> QuerySet[Order]:
        return orders.filter(**{name: code.upper()})
