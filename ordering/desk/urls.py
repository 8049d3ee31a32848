from carriers.web import Page

DESK: list[Page] = []
