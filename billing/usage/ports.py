from billing.rules import rating
from billing.rules.traffic import Unit
from tariffs_app.rules.terms import Terms


def are_charged(route: str, terms: Terms) -> bool:
    return bool(rating.applicable(terms.usage.elements, Unit.PORT_DAY, route, "originating"))
