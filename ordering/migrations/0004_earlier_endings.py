"""Earlier releases billed a circuit until its disconnect was carried out, and did not mark one as discontinued."""

from django.db import migrations
from django.db.models import Max


def stop_billing_of_confirmed_disconnects(apps, schema_editor):
    confirmed = apps.get_model("ordering", "Order").objects.filter(activity="D", state="confirmed")
    for order in confirmed.select_related("related"):
        last_day = order.service_date
        if order.related:
            if order.related.state != "completed":
                continue
            last_day = max(last_day, order.related.state_since)
        for name in ("RecurringCharge", "Port"):
            table = apps.get_model("billing", name).objects
            rows = table.filter(service_id__in=order.claimed_circuits.values("pk"))
            latest = list(rows.values("service_id").annotate(row=Max("pk")).values_list("row", flat=True))
            table.filter(pk__in=latest).update(ends_on=last_day)
            rows.update(closed=False, recheck="now")


def mark_discontinued_circuits(apps, schema_editor):
    ended = apps.get_model("ordering", "Circuit").objects.filter(status="disconnected")
    disconnects = apps.get_model("ordering", "Order").objects.filter(activity="D", state="completed")
    for event in apps.get_model("notices", "Event").objects.filter(kind="nonpayment.discontinued"):
        that_day = ended.filter(account_id=event.account_id, disconnected_on=event.date)
        named = that_day.filter(circuit_id__in=event.data["circuit_ids"])
        named.exclude(orders__in=disconnects).update(discontinued_on=event.date)


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0003_label_earlier_books"),
        ("notices", "0001_initial"),
        ("ordering", "0003_corrections"),
    ]

    operations = [
        migrations.RunPython(stop_billing_of_confirmed_disconnects, migrations.RunPython.noop),
        migrations.RunPython(mark_discontinued_circuits, migrations.RunPython.noop),
    ]
