from carriers.web import Page
from ordering.pages.order import order_page
from ordering.pages.order_list import order_list

PORTAL: list[Page] = [("", order_list, "home")]
SHARED: list[Page] = [
    ("orders/", order_list, "orders"),
    ("orders/<int:pk>/", order_page, "order"),
]
