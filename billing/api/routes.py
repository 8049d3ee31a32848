from billing.api import records
from billing.api.accounts import AccountResource
from billing.api.bills import BillResource
from billing.api.usage import FactorResource, UsageResource
from billing.collections import COLLECTIONS
from billing.remittance.api import RemittanceResource
from carriers.api.base import Route

RESOURCES: list[Route] = [
    (COLLECTIONS[resource.queryset.model], resource)
    for resource in (
        AccountResource,
        records.EntryResource,
        BillResource,
        records.PaymentResource,
        records.DisputeResource,
        records.ExtensionResource,
        records.OutageResource,
        records.DepositResource,
        records.NonpaymentNoticeResource,
    )
]
RESOURCES.append(("remittances", RemittanceResource))
RESOURCES += [("usage", UsageResource), ("factors", FactorResource)]
