from carriers.web import Page
from ordering.services import pages

SHARED: list[Page] = [
    ("services/", pages.service_list, "services"),
    ("services/<int:pk>/", pages.service_page, "service"),
]
