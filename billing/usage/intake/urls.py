from billing.usage.intake import pages
from carriers.web import Page

DESK: list[Page] = [
    ("usage/imports/", pages.import_list, "usage-imports"),
    ("usage/imports/upload/", pages.upload_page, "usage-upload"),
    ("usage/imports/<int:pk>/", pages.import_page, "usage-import"),
    ("usage/imports/<int:pk>/rejects/", pages.reject_file, "usage-import-rejects"),
    ("usage/imports/<int:pk>/withdraw/", pages.withdraw_page, "usage-import-withdraw"),
    ("usage/imports/<int:pk>/assign/", pages.assign_traffic, "usage-import-assign"),
]
