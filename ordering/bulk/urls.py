from carriers.web import Page
from ordering.bulk import pages

SHARED: list[Page] = [
    ("orders/upload/", pages.upload_page, "order-upload"),
    ("orders/upload/template.csv", pages.csv_template, "order-template-csv"),
    ("orders/upload/template.xlsx", pages.xlsx_template, "order-template-xlsx"),
]
