"""Give earlier books the facts that the present ones are worked out from. No amount changes.

Each credit gets the correction that it stands for, and each monthly or usage line its item. Each account then gets a
deadline, `billing.actions.review`, which lists where its ledger differs from those facts.
"""

from django.db import migrations
from django.db.models import Max

from billing.rules.periods import period_of
from foundation.database.append_only import unprotect

FIRST = 10  # the rank of a deadline


def forwards(apps, schema_editor):
    unprotect(schema_editor.connection, "billing_entry")
    for account in apps.get_model("carriers", "Account").objects.exclude(next_bill_date=None).order_by("pk"):
        Books(apps, account).label()
        mark_refunds_asked_back(apps, account)
        set_review(apps, account)
    restore_minimums(apps)
    mark_port_minimums(apps)
    name_bills_under_notice(apps)


class Books:
    def __init__(self, apps, account):
        self.account, self.Entry = account, apps.get_model("billing", "Entry")
        self.Correction, self.Outage = apps.get_model("billing", "Correction"), apps.get_model("billing", "Outage")
        bills = apps.get_model("billing", "Bill").objects.filter(account=account).order_by("sequence")
        self.bills = list(bills.values_list("pk", "entries_through", "date"))
        self.entries = {entry.pk: entry for entry in self.Entry.objects.filter(account=account).order_by("pk")}
        self.lines = {}  # by item

    def label(self):
        for entry in self.entries.values():
            entry.item = self.item_of(entry)
            if entry.item and entry.kind == "charge":
                self.lines.setdefault(entry.item, []).append(entry)
        for entry in self.entries.values():
            if entry.amount < 0:
                entry.correction = self.correction_for(entry)
        labelled = [entry for entry in self.entries.values() if entry.item or entry.correction_id]
        self.Entry.objects.bulk_update(labelled, ["item", "correction"], batch_size=200)

    def item_of(self, entry):
        source = entry.cause.partition(":")[0]
        if source == "dispute" and entry.category == "interest":
            return entry.cause
        if source == "monthly" and entry.amount > 0:
            return self.month(entry.period_from, entry.order_id)
        if source == "minimum_period":
            return f"monthly:minimum:{entry.order_id}"
        if source == "usage" and entry.amount >= 0:
            unit = entry.detail["unit"]
            toll_free = entry.name.endswith(", toll-free") if unit == "minute" else unit != "port_day"
            terminating = unit == "minute" and entry.name.removesuffix(", toll-free").endswith(", terminating")
            direction = "terminating" if terminating else "originating"
            return f"usage:{entry.date}:{entry.code}:{direction}:{toll_free:d}:{entry.order_id or 0}"
        return ""

    def month(self, day, order_id):
        return f"monthly:{period_of(day, self.account.bill_day).first}:{order_id}"

    def correction_for(self, entry):
        """None for a penalty that was given back, and for interest on an overpayment: those follow from other facts."""
        source, line = entry.cause.split(":"), self.entries.get(entry.adjusts_id)
        if source[0] == "undo":
            return self.correction(entry, entry.kind, line, cause=f"{entry.cause}:{line.pk}", amount=None)
        if source[0] == "dispute" and source[2] == "credit":
            return self.correction(entry, "dispute", line, bill_id=None if line else entry.settles_id)
        if source[0] in ("dispute", "extension"):
            return None
        if source[0] == "monthly":
            return self.unused_days(entry)
        if source[0] == "outage":
            outage = self.Outage.objects.get(pk=source[1])
            item = self.month(outage.period_end, entry.order_id)
            line, cause = self.lines.get(item, [None])[0], f"outage:{outage.pk}:{item}:0"
            return self.correction(entry, "outage", line, cause=cause, outage=outage, day=self.account.next_bill_date)
        if source[0] == "usage":
            return self.correction(entry, "unused", self.port_line(entry))
        return self.correction(entry, "interest" if source[0] == "deposit" else "adjustment", None)

    def unused_days(self, entry):
        lines = self.lines.get(self.month(entry.period_from, entry.order_id), [])
        own = [line for line in lines if line.detail["circuits"].keys() & entry.detail["circuits"].keys()]
        if not own:
            return self.correction(entry, "unused", None)
        if earlier := self.Correction.objects.filter(cause=f"repriced:{own[0].pk}").first():
            earlier.amount -= entry.amount
            earlier.save()
        return earlier or self.correction(entry, "price", own[0], cause=f"repriced:{own[0].pk}")

    def port_line(self, entry):
        """The one that billed those days, unless they may have been on several."""
        same = (line for line in self.entries.values() if (line.code, line.order_id) == (entry.code, entry.order_id))
        earlier = [line for line in same if line.item and line.pk < entry.pk]
        billed_them = earlier and earlier[-1].period_from <= entry.period_from and earlier[-1].amount >= -entry.amount
        return earlier[-1] if billed_them else None

    def correction(self, entry, kind, line, *, day=None, **columns):
        if line:
            day = next((day for _, through, day in self.bills if line.pk <= through), self.account.next_bill_date)
        elif columns.get("bill_id"):
            day = next(day for pk, _, day in self.bills if pk == columns["bill_id"])
        words = ("category", "code", "name", "section", "reason", "order_id", "reference", "detail")
        columns = {"cause": entry.cause, "amount": -entry.amount, **{name: getattr(entry, name) for name in words}, **columns}
        return self.Correction.objects.create(
            account=self.account, kind=kind, line=line, counts_from=day or entry.date, **columns
        )


def mark_refunds_asked_back(apps, account):
    """A bill that told of a returned payment asked for whatever had been refunded out of it."""
    payments = apps.get_model("billing", "Payment").objects.filter(account=account)
    for returned in payments.filter(kind="returned"):
        if refunded := sum(payments.filter(kind="refund").values_list("amount", flat=True)):
            holding = {"bill__payments_after__lt": returned.pk, "bill__payments_through__gte": returned.pk}
            apps.get_model("billing", "Standing").objects.filter(account=account, **holding).update(asked_back=-refunded)


def set_review(apps, account):
    """Due at the account's last event, so that it comes before anything new."""
    rows = [apps.get_model(*name).objects.filter(account=account) for name in (("notices", "Event"), ("billing", "Entry"))]
    if last := max(filter(None, (some.aggregate(last=Max("at"))["last"] for some in rows)), default=None):
        apps.get_model("deadlines", "Deadline").objects.create(
            account=account, subject=f"books:{account.pk}", kind="review", due_at=last, rank=FIRST
        )


def restore_minimums(apps):
    """A minimum was cut down as it was used up. It now stays as its order stated it."""
    charges = apps.get_model("billing", "RecurringCharge").objects
    orders = apps.get_model("ordering", "Order").objects.filter(pk__in=charges.values("order_id"))
    for order in orders.select_related("revision").iterator():
        usual = order.revision.terms["billing"]["monthly"]["minimum_months"] if order.activity == "N" else 0
        months = max(usual, order.minimum_months or 0)
        for price in set(charges.filter(order_id=order.pk).values_list("price", flat=True)):
            charges.filter(order_id=order.pk, price=price).update(minimum=price * months, minimum_months=months)


def mark_port_minimums(apps):
    """They were dated as a port's first days were, and came after them."""
    totals = apps.get_model("billing", "UsageTotal").objects
    for port in apps.get_model("billing", "Port").objects.exclude(ends_on=None):
        first_day = totals.filter(port=port, day=port.starts_on, quantity__gt=0).order_by("pk")
        ids = list(first_day.values_list("pk", flat=True))
        totals.filter(pk__in=ids[port.starts_on <= port.ends_on :]).update(for_minimum=True)


def name_bills_under_notice(apps):
    standings = apps.get_model("billing", "Standing").objects
    for notice in apps.get_model("billing", "NonpaymentNotice").objects.filter(closed_on=None):
        overdue = standings.filter(account_id=notice.account_id, due_date__lt=notice.given_on, unpaid__gt=0)
        notice.bills = list(overdue.order_by("pk").values_list("pk", flat=True))
        notice.save(update_fields=["bills"])


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0002_corrections"),
        ("deadlines", "0001_initial"),
        ("notices", "0001_initial"),
        ("ordering", "0001_initial"),
    ]
    operations = [migrations.RunPython(forwards)]
