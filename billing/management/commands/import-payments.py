from billing.imports.payments import PaymentImporter
from workflow.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Record the payments in a CSV or xlsx remittance: all of them, or none."
    importer = PaymentImporter
