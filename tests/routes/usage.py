from billing.models import UsageTotal
from tests.routes import SECRET


def targets(world):
    account = world.account("TX")
    world.book(account, "enter_usage", minutes=1, trunk_group=SECRET)
    report = world.book(account, "report_factors", piu=1, trunk_group=SECRET).record_made
    return {"usage": UsageTotal.objects.filter(account=account).get(trunk_group=SECRET).pk, "factors": report.pk}
