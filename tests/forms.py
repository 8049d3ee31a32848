"""Filling in a page's form as a browser would."""

from html.parser import HTMLParser


class _Controls(HTMLParser):
    """Collects what the controls inside <main> would send."""

    def __init__(self):
        super().__init__()
        self.values, self.inside, self.open = {}, False, None

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.inside |= tag == "main"
        name = attributes.get("name")
        if not self.inside:
            return
        if tag == "input" and name and attributes.get("type") not in ("submit", "file"):
            if attributes.get("type") not in ("checkbox", "radio") or "checked" in attributes:
                self.values[name] = attributes.get("value", "on" if "checked" in attributes else "")
        elif tag in ("select", "textarea"):
            self.open = (tag, name)
            if tag == "textarea":
                self.values[name] = ""
        elif tag == "option" and self.open and ("selected" in attributes or self.open[1] not in self.values):
            self.values[self.open[1]] = attributes.get("value", "")

    def handle_data(self, data):
        if self.open and self.open[0] == "textarea":
            self.values[self.open[1]] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None


def filled(html, **typed):
    controls = _Controls()
    controls.feed(html)
    return controls.values | typed


def send(browser, response, **typed):
    """Post the form of the page in `response`, with some fields typed over."""
    return browser.post(response.request["PATH_INFO"], filled(response.text, **typed))
