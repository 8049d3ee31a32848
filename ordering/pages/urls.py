from carriers.web import Page
from ordering.pages import documents, order_list
from ordering.pages.home import home_page
from ordering.pages.order import order_page

PORTAL: list[Page] = [("", home_page, "home")]
SHARED: list[Page] = [
    ("orders/", order_list.order_list, "orders"),
    ("orders/export/", order_list.order_export, "orders-export"),
    ("orders/<int:pk>/", order_page, "order"),
    ("orders/<int:pk>/documents/<int:document_id>/", documents.document_page, "document"),
    ("orders/<int:pk>/documents/<int:document_id>/pdf/", documents.document_pdf, "document-pdf"),
]
