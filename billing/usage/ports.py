"""Monthly ports. They run in advance like monthly charges, but are split by the PIU and may wait for a rate."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from billing.models import Port, UsageTotal
from billing.rules import monthly, rating
from billing.rules.periods import period_of
from billing.rules.traffic import Unit
from deadlines.act import Act
from foundation import prepared
from tariffs_app.rules.terms import Terms


def are_charged(route: str, terms: Terms) -> bool:
    return bool(rating.applicable(terms.usage.elements, Unit.PORT_DAY, route, "originating"))


def stop(service_ids: Iterable[int], last_day: date) -> None:
    Port.objects.filter(service_id__in=service_ids).update(ends_on=last_day)


def add_totals(act: Act) -> None:
    """The port-days that the bill dated today charges or, after a disconnect, credits."""
    account, terms, totals = act.account, act.edition.terms, []
    if not (ports := _begun(account.pk, act.today)):
        return
    for port in ports:
        # Priced at one a day, so that the monthly rules count the days.
        month = Decimal(terms.billing.monthly.days_in_month * port.ds1s)
        minimum = month * terms.billing.monthly.minimum_months
        service = monthly.Service(month, port.starts_on, port.ends_on, port.billed_through, minimum)
        through = monthly.billable_through(service, act.today, account.bill_day)
        for charge, span in monthly.lines(service, through, account.bill_day, terms):
            # A credit is dated as its period was, so that it meets the same rate and PIU.
            day = max(port.starts_on, period_of(span.first, account.bill_day).first) if span else port.starts_on
            totals.append(
                UsageTotal(
                    account=account,
                    tariff_id=account.tariff_id,
                    day=day,
                    unit=Unit.PORT_DAY,
                    quantity=int(charge.amount),
                    route=port.route,
                    trunk_group=port.circuit_id,
                    port=port,
                )
            )
        port.billed_through, port.closed = through, through == port.ends_on
    Port.objects.bulk_update(ports, ["billed_through", "closed"], batch_size=500)
    UsageTotal.objects.bulk_create(totals)


@prepared.query
def _begun(account_id: int, today: date) -> QuerySet[Port]:
    return Port.objects.filter(account_id=account_id, closed=False, starts_on__lte=today).order_by("pk")
