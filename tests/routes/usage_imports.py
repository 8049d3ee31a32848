from billing.usage.intake.actions import import_file
from tests.billing.usage.files import CALLS, scratch_file
from tests.routes import SECRET


def targets(world):
    with scratch_file(f"{CALLS}\n1,2027-02-01,60,{SECRET},NM,O\n2,{SECRET},60,AAA,NM,O\n") as path:
        return dict.fromkeys(["imports", "usage-imports"], import_file(world.staff, path, name=SECRET).record.pk)
