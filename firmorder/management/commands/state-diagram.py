from typing import Any

from django.core.management import BaseCommand

from ordering.models import Order
from ordering.rules.vocabulary import State


class Command(BaseCommand):
    help = "Print the order's state machine as a Mermaid diagram, for docs/lifecycle.md."

    def handle(self, *args: Any, **options: Any) -> None:
        field: Any = Order._meta.get_field("state")
        arrows: dict[tuple[State, State], list[str]] = {}
        for transition in field.get_all_transitions(Order):
            arrows.setdefault((transition.source, transition.target), []).append(transition.name)
        order = list(State)
        lines = ["stateDiagram-v2", f"    [*] --> {State.DRAFT}"]
        for source, target in sorted(arrows, key=lambda pair: [order.index(state) for state in pair]):
            lines.append(f"    {source} --> {target}: {', '.join(sorted(arrows[source, target]))}")
        self.stdout.write("\n".join(lines))
