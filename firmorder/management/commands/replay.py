import json
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from firmorder.replay import report
from firmorder.replay.play import play
from firmorder.replay.scenario import read_scenarios
from foundation.database.migrating import migrate
from foundation.errors import BadFile
from tariffs_app import actions as tariffs
from tariffs_app.rules.tariff_file import read_tariff_file

MALFORMED = 2


class Command(BaseCommand):
    help = "Run scenario files on a scratch database. Exits 1 if an `expect` fails, and 2 if a file is malformed."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--json", action="store_true", dest="as_json", help="Print only a JSON list of results.")
        parser.add_argument(
            "--tariff", action="append", default=[], type=Path, metavar="FILE", help="Load this tariff file first."
        )

    def handle(self, *args: Any, files: list[Path], as_json: bool, tariff: list[Path], **options: Any) -> None:
        if settings.MODE != "scratch":
            raise CommandError("Start a replay with `firmorder replay`, which gives it a scratch database.")
        migrate()
        played = []
        try:
            for path in tariff:
                tariffs.load(read_tariff_file(path))
            for path in files:
                played += [play(scenario) for scenario in read_scenarios(path)]
        except BadFile as error:
            raise CommandError(error.report(f"{path} cannot be replayed"), returncode=MALFORMED) from None
        failed = [story for story in played if story.mismatches]
        if as_json:
            self.stdout.write(json.dumps([story.result.model_dump(mode="json") for story in played], indent=2))
            for story in failed:
                self.stderr.write("\n".join([story.result.name, *report.mismatches(story)]))
        else:
            for story in played:
                self.stdout.write("\n".join([*report.timeline(story), "", ""]))
            self.stdout.write(report.summary(played))
        if failed:
            raise SystemExit(1)
