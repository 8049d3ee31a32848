from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from carriers.models import User
from foundation.commands import refusing
from foundation.schema import migrate
from foundation.tables import MOST_BYTES
from foundation.text import read_bytes
from ordering.bulk.actions import place_all
from ordering.bulk.batch import Line
from ordering.bulk.sheet import read_orders


class Command(BaseCommand):
    help = "Place the orders in a CSV or xlsx file for a carrier: all of them, or none."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--carrier", required=True, metavar="CCNA")
        parser.add_argument("--dry-run", action="store_true", help="Show the dates and prices, and order nothing.")

    def handle(self, *args: Any, file: Path, carrier: str, dry_run: bool, **options: Any) -> None:
        with refusing(f"Nothing in {file} was ordered"):
            table = read_orders(read_bytes(file, MOST_BYTES + 1))
            self.stderr.write(f"Read {table.source}.", style_func=str)
            migrate()
            batch = place_all(User.at_command_line(), carrier, table, preview=dry_run)
        for line in batch.lines:
            self.stdout.write("\n  ".join(_describe(line)))
        self.stdout.write(batch.summary + (" This was a dry run: nothing was ordered." if dry_run else ""))


def _describe(line: Line) -> Iterator[str]:
    order, outcome = line.order, line.outcome
    number = f" {order.number}," if line.stored else ""
    yield f"Row {line.row}:{number} PON {order.pon}, {order.account.tariff.code}, {order.description}"
    content = {name: " ".join(str(value).split()) for name, value in order.content().items() if value not in (None, "")}
    yield "; ".join(f"{name}: {value}" for name, value in content.items())
    if outcome is None:
        yield "Placed before, and not ordered again."
        return
    yield f"FOC due {order.foc_due}, Standard Date {order.standard_date or 'none'}. {outcome.price}"
    yield from outcome.advice
