from carriers.web import Page
from ordering.entry.new_order import new_order_page
from ordering.entry.step import step_page

SHARED: list[Page] = [
    ("orders/new/", new_order_page, "order-new"),
    ("orders/<int:pk>/do/<slug:name>/", step_page, "order-step"),
]
