from carriers.web import Page

PORTAL: list[Page] = []
DESK: list[Page] = []
