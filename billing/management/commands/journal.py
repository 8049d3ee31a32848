from itertools import chain
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from billing.forms.reports import JournalForm
from billing.reports import journal
from foundation.database.migrating import migrate
from foundation.documents.spreadsheets import csv_lines
from foundation.errors import Invalid


class Command(BaseCommand):
    help = "Print the journal for the general ledger, as CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--from", dest="date_from", required=True, metavar="DATE")
        parser.add_argument("--to", dest="date_to", required=True, metavar="DATE")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            days = JournalForm(options).arguments()
        except Invalid as error:
            raise CommandError(str(error).replace("date_", "--")) from None
        migrate()
        for line in csv_lines(chain([journal.Line._fields], journal.lines(days["date_from"], days["date_to"]))):
            self.stdout.write(line, ending="")
