from typing import Any

from django.core.management import CommandParser

from ordering.imports.orders import OrderImporter
from workflow.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Place the orders in a CSV or xlsx file for a carrier: all of them, or none."
    importer = OrderImporter

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--carrier", required=True, metavar="CCNA")

    def importer_arguments(self, options: dict[str, Any]) -> dict[str, Any]:
        return {"ccna": options["carrier"]}
