"""Every app's pages, by who has them. Each is a route, a view and a name."""

from billing.pages import urls as billing
from carriers.pages import urls as carriers
from carriers.web import Page
from ordering.pages import urls as ordering
from ordering.pages.order_list import order_list

# Mounted on both sides, under the same name.
SHARED: list[Page] = [*ordering.SHARED, *billing.SHARED]
PORTAL: list[Page] = [("", order_list, "home"), *carriers.PORTAL]
DESK: list[Page] = [*billing.DESK]
