from carriers.web import Page
from ordering.desk.pages import calendar, performance, selection

# The queue is the admin's index, so the admin site mounts it.
DESK: list[Page] = [
    ("orders/assign/", selection.assign_page, "orders-assign"),
    ("orders/confirm/", selection.confirm_page, "orders-confirm"),
    ("calendar/", calendar.month_page, "calendar"),
    ("calendar/day/", calendar.day_page, "calendar-day"),
    ("performance/", performance.performance_page, "performance"),
    ("performance/orders/", performance.behind_page, "performance-orders"),
]
