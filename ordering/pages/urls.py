from carriers.web import Page
from ordering.pages.new_order import new_order_page
from ordering.pages.order import order_page
from ordering.pages.order_list import order_list
from ordering.pages.step import step_page

SHARED: list[Page] = [
    ("orders/", order_list, "orders"),
    ("orders/new/", new_order_page, "order-new"),
    ("orders/<int:pk>/", order_page, "order"),
    ("orders/<int:pk>/do/<slug:name>/", step_page, "order-step"),
]
