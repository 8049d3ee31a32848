"""What each kind of record is called in the addresses of pages and of the API."""

from django.db.models import Model

from billing.models import (
    Bill,
    Deposit,
    Dispute,
    Entry,
    Extension,
    Finding,
    NonpaymentNotice,
    Outage,
    Payment,
    UsageTotal,
    WriteOff,
)
from carriers.models import Account

COLLECTIONS: dict[type[Model], str] = {
    Account: "accounts",
    Entry: "entries",
    Bill: "bills",
    Payment: "payments",
    Dispute: "disputes",
    Extension: "extensions",
    Outage: "outages",
    Deposit: "deposits",
    NonpaymentNotice: "nonpayment-notices",
    WriteOff: "write-offs",
    Finding: "findings",
    UsageTotal: "usage",
}
