from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from textwrap import fill

from drill import days, rigging
from drill.client import Client, Manner
from drill.installation import Installation
from notices.models import Event

WIDTH = 100
MOST_SHOWN = 3  # of one check's breaches


@dataclass
class Report:
    installation: Installation
    client: Client
    faults: list[str]
    breaches: dict[str, list[str]]

    @property
    def passed(self) -> bool:
        return not any(self.breaches.values())

    def lines(self) -> Iterator[str]:
        for name, text in self._figures():
            yield fill(text, WIDTH, initial_indent=f"{name:<11}", subsequent_indent=" " * 11)
        yield ""
        for check, found in self.breaches.items():
            yield f"{check:<10} {f'BREACHED ({len(found):,})' if found else 'ok'}"
            yield from (f"  {breach}" for breach in found[:MOST_SHOWN])

    def _figures(self) -> Iterator[tuple[str, str]]:
        actions = self.client.actions
        done = [action.name for action in actions if action.result]
        twice = sum(action.manner != Manner.ONCE for action in actions)
        applied = Event.objects.filter(side=Event.Side.SYSTEM).values_list("kind", flat=True)
        webhooks = [request.headers["webhook-id"] for request in self.installation.webhooks.requests]
        emails = [message["Message-ID"] for message in self.installation.mail.messages]
        yield "Days", f"{days.FIRST_DAY} to {days.today()}"
        yield "Faults", _tally(self.faults)
        yield "Actions", f"{len(actions):,} sent, {twice:,} of them twice on purpose"
        yield "Done", _tally(done)
        yield "Retries", _tally(self.client.setbacks)
        yield "Deadlines", _tally(applied)
        yield "", f"the workers applied {rigging.deadlines_applied_by_workers():,}, and actions the rest"
        for name, ids in (("Webhooks", webhooks), ("Emails", emails)):
            yield name, f"{len(set(ids)):,}; repeats {len(ids) - len(set(ids)):,}"


def _tally(items: Iterable[str]) -> str:
    counts = Counter(items)
    parts = ", ".join(f"{name} {count:,}" for name, count in counts.most_common())
    return f"{counts.total():,}: {parts}" if counts else "0"
