from functools import partial

from billing.actions import ACTIONS
from billing.collections import COLLECTIONS
from billing.pages import accounts, bills, claims, reports
from billing.pages.step import step_page
from billing.remittance.pages import upload_page
from billing.usage import pages as usage
from carriers.web import Page


def _steps(*, carrier_too: bool) -> list[Page]:
    return [
        (f"{COLLECTIONS[action.on]}/<int:pk>/{name.replace('_', '-')}/", partial(step_page, action), f"billing-{name}")
        for name, action in ACTIONS.items()
        if action.carrier_too == carrier_too
    ]


SHARED: list[Page] = [
    ("accounts/", accounts.account_list, "accounts"),
    ("accounts/<int:pk>/", accounts.account_page, "account"),
    ("accounts/<int:pk>/ledger/", accounts.ledger_page, "ledger"),
    ("accounts/<int:pk>/usage/", usage.usage_page, "usage"),
    ("payments/", accounts.payment_list, "payments"),
    ("bills/", bills.bill_list, "bills"),
    ("bills/<int:pk>/", bills.bill_page, "bill"),
    ("bills/<int:pk>/pdf/", bills.bill_pdf, "bill-pdf"),
    ("bills/<int:pk>/csv/", bills.bill_csv, "bill-csv"),
    ("disputes/", claims.dispute_list, "disputes"),
    ("disputes/<int:pk>/", claims.dispute_page, "dispute"),
    ("outages/", claims.outage_list, "outages"),
    *_steps(carrier_too=True),
]
DESK: list[Page] = [
    ("accounts/<int:pk>/next-bill/", bills.next_bill_page, "next-bill"),
    ("payments/upload/", upload_page, "payment-upload"),
    ("usage/rates/", usage.unrated_page, "usage-rates"),
    ("findings/", claims.finding_list, "findings"),
    ("ageing/", reports.ageing_page, "ageing"),
    ("ageing/csv/", reports.ageing_csv, "ageing-csv"),
    ("journal/", reports.journal_page, "journal"),
    *_steps(carrier_too=False),
]
