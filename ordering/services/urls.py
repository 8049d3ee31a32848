from carriers.web import Page

SHARED: list[Page] = []
