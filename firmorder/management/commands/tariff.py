from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from carriers.models import User
from firmorder.tariffs import actions
from foundation.database.migrating import migrate
from foundation.files.commands import refusing
from tariffs_app.rules.rate_file import RateFile
from tariffs_app.rules.tariff_file import read_tariff_file

USUAL_REASON = "The terms on record differed from those that apply."


class Command(BaseCommand):
    help = "Check a tariff file, or load it to add or correct a state, a revision, or federal or contract rates."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("verb", choices=["check", "load"])
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="Show what loading would do, and store nothing.")
        parser.add_argument(
            "--correct", action="store_true", help="Replace text that is in use, and work out the accounts again."
        )
        parser.add_argument("--higher", action="store_true", help="With --correct: also charge what was too low.")
        parser.add_argument("--reason", help=f'With --correct: what carriers are told. Default: "{USUAL_REASON}"')

    def handle(self, *args: Any, verb: str, file: Path, dry_run: bool, correct: bool, **options: Any) -> None:
        higher, reason = options["higher"], options["reason"]
        if correct and verb == "check":
            raise CommandError("check only reads the file. To try a correction, use load --correct --dry-run.")
        if not correct and (higher or reason is not None):
            raise CommandError("--higher and --reason go only with load --correct.")
        with refusing(f"{file} cannot be loaded"):
            tariff = read_tariff_file(file)
            if verb == "check":
                entries = tariff.sheets if isinstance(tariff, RateFile) else tariff.revisions
                self.stdout.write("\n".join(f"{tariff.code} {it.effective or 'undated'}: valid" for it in entries))
                return
            migrate()
            actor = User.at_command_line()
            if correct:
                reason = USUAL_REASON if reason is None else reason
                receipt = actions.correct(actor, [tariff], reason, higher=higher, preview=dry_run)
            else:
                receipt = actions.load(actor, tariff, preview=dry_run)
        self.stdout.write("\n".join([*receipt.lines(), *["This was a dry run: nothing was stored."] * dry_run]))
