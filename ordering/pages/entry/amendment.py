"""The steps that edit an ASR: saving or submitting a draft, answering a question, and a supplement."""

from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest

from carriers.web import url_for
from foundation.errors import Refusal
from ordering.actions import Action
from ordering.models import Order
from ordering.pages.entry import sections
from ordering.pages.entry.agreement import Review
from ordering.pages.entry.estimate import add_estimate
from ordering.pages.entry.guide import Guide
from ordering.pages.entry.typed import Typed, as_text, posted, readable, to_content, to_page
from ordering.reports import prefill
from ordering.reports.habits import Memory
from ordering.rules.vocabulary import FIRM, State

SECTIONS = {"answer": sections.for_answer, "supplement": sections.for_supplement}
NEEDS_NEW_ASR = ("addition_needs_new_asr", "change_needs_new_asr")


class Amendment:
    """Sends only the fields that were changed, so that a stale tab never undoes a colleague's work."""

    template = "ordering/entry/amendment.html"

    def __init__(self, request: HttpRequest, action: Action, order: Order) -> None:
        self.request, self.action, self.memory = request, action, Memory(order.account.carrier)
        self.typed = posted(request)
        # Each field brings back the value that the order had when its page was shown.
        self.seen = {name: self.typed.get(f"seen-{name}", text) for name, text in self._current(order).items()}
        content = to_content(self.typed, self.memory.contacts)
        self.changes = {name: text for name, text in content.items() if text != self.seen[name]}
        if "trunk_direction" in self.changes:
            self.changes["traffic_type"] = content.get("traffic_type", "")
        self.extra = {"answer": self.typed.get("answer", "")} if action.name == "answer" else {}
        self.present_design = _design_in_question(order) if action.name == "supplement" else {}
        if self.present_design:
            self.extra["withdraw"] = self.typed.get("withdraw", "")

    @property
    def input(self) -> Typed:
        given = self.changes | self.extra
        # Naming the present design again is what takes back a request to change it.
        return self.present_design | given if given.pop("withdraw", "") else given

    @property
    def has_work(self) -> bool:
        return bool(self.changes or any(self.extra.values()))

    def _current(self, order: Order) -> Typed:
        content = as_text(prefill.without_implied(order.content(), order.carrier_id))
        # In a supplement, any date at all is a request.
        return content | {"desired_date": ""} if self.action.name == "supplement" else content

    def sheet(self, order: Order, review: Review) -> Guide:
        current = self._current(order)
        fresh = self.request.method == "GET" or current != self.seen
        typed = to_page(current | self.changes) | self.extra if fresh else self.typed
        layout = SECTIONS.get(self.action.name, sections.for_request)(order.activity)
        if self.present_design:
            layout = [sections.WITHDRAW, *layout]
        guide = Guide(self.memory, order.account, order.activity, layout, typed, stored=True)
        guide.carried = {f"seen-{name}": text for name, text in current.items()}
        if order.state != State.DRAFT:
            guide.original = to_page(current)
        if self.action.name == "supplement":
            guide.needless.discard("b_links")
            guide.fields["desired_date"].label = "New date"
            guide.fields["desired_date"].help_text = "Leave it empty to keep the date."
        else:
            add_estimate(review, order.account, readable(current | self.changes))
        guide.suggest(review)
        return guide

    def context(self, order: Order, review: Review) -> dict[str, Any]:
        context: dict[str, Any] = {"drafting": self.action.name in ("edit", "submit")}
        if self.action.name != "supplement":
            return context
        if order.state in FIRM and order.lapse_date:
            charges = order.edition.terms.charges
            context["price_list"] = [charges.date_change, charges.expedite, charges.design_change]
        if isinstance(refusal := review.objection, Refusal) and refusal.code in NEEDS_NEW_ASR:
            differences = prefill.in_place_of_supplement(order, readable(self.changes), refusal.code)
            query = urlencode({"copy": order.pk, **as_text(differences)})
            context["new_asr"] = f"{url_for(self.request, 'order-new')}?{query}"
        return context


def _design_in_question(order: Order) -> Typed:
    """The present value of each design field that the undecided supplement would change."""
    return as_text({name: getattr(order, name) for name in order.undecided.design}) if order.undecided else {}
