from billing.models.bill import Bill, Standing
from billing.models.claims import Dispute, Extension, Outage
from billing.models.deposit import Deposit, DepositRate
from billing.models.entry import Entry
from billing.models.notice import NonpaymentNotice
from billing.models.payment import Payment
from billing.models.recurring import RecurringCharge
from billing.models.tally import Tally
from billing.models.usage import FactorReport, NumberBlock, Office, Port, Portion, ProviderPvu, UsageImport, UsageTotal

__all__ = [
    "Bill",
    "Deposit",
    "DepositRate",
    "Dispute",
    "Entry",
    "Extension",
    "FactorReport",
    "NonpaymentNotice",
    "NumberBlock",
    "Office",
    "Outage",
    "Payment",
    "Port",
    "Portion",
    "ProviderPvu",
    "RecurringCharge",
    "Standing",
    "Tally",
    "UsageImport",
    "UsageTotal",
]
