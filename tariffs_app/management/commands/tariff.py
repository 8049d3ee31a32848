from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from foundation.commands import refusing
from foundation.schema import migrate
from tariffs_app import actions
from tariffs_app.rules.rate_file import RateFile
from tariffs_app.rules.tariff_file import read_tariff_file


class Command(BaseCommand):
    help = "Check a tariff file, or load it to add a state, a revision, or federal or contract rates."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("verb", choices=["check", "load"])
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, verb: str, file: Path, **options: Any) -> None:
        with refusing(f"{file} cannot be loaded"):
            tariff = read_tariff_file(file)
            if verb == "load":
                migrate()
                lines = actions.load(tariff)
            else:
                entries = tariff.sheets if isinstance(tariff, RateFile) else tariff.revisions
                lines = [f"{tariff.code} {entry.effective or 'undated'}: valid" for entry in entries]
        self.stdout.write("\n".join(lines))
