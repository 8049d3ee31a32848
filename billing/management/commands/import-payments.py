from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from billing.remittance.actions import record_all
from billing.remittance.receipt import Line
from billing.remittance.sheet import read_remittance
from carriers.models import User
from foundation.commands import refusing
from foundation.money import dollars
from foundation.schema import migrate
from foundation.tables import MOST_BYTES
from foundation.text import read_bytes


class Command(BaseCommand):
    help = "Record the payments in a CSV or xlsx remittance: all of them, or none."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="Show what was read, and record nothing.")

    def handle(self, *args: Any, file: Path, dry_run: bool, **options: Any) -> None:
        with refusing(f"Nothing in {file} was recorded"):
            sheet = read_remittance(read_bytes(file, MOST_BYTES + 1))
            self.stderr.write("\n".join([f"Read {sheet.source}.", *sheet.notes]), style_func=str)
            migrate()
            receipt = record_all(User.at_command_line(), sheet, preview=dry_run)
        for line in receipt.lines:
            self.stdout.write(_describe(line))
        self.stdout.write(receipt.summary + (" This was a dry run: nothing was recorded." if dry_run else ""))


def _describe(line: Line) -> str:
    paid = line.remitted
    given = {"received": paid.received_on, "by": paid.method, "reference": paid.reference, "for": paid.bill}
    facts = [paid.account.ban, dollars(paid.amount), *(f"{word} {value}" for word, value in given.items() if value)]
    return "\n  ".join([f"Row {paid.row.line}: {', '.join(facts)}", *line.advice])
