"""Every app's pages, by who has them. Each is a route, a view and a name."""

from billing.pages import urls as billing
from billing.usage.intake import urls as intake
from carriers.pages import urls as carriers
from carriers.web import Page
from firmorder.tariffs import pages as tariffs
from notices.pages import urls as notices
from ordering.bulk import urls as bulk
from ordering.desk import urls as desk
from ordering.entry import urls as entry
from ordering.pages import urls as ordering
from ordering.services import urls as services

# Mounted on both sides, under the same name.
SHARED: list[Page] = [
    *ordering.SHARED,
    *entry.SHARED,
    *bulk.SHARED,
    *services.SHARED,
    *billing.SHARED,
    *carriers.SHARED,
]
PORTAL: list[Page] = [*ordering.PORTAL, *carriers.PORTAL, *notices.PORTAL]
DESK: list[Page] = [*desk.DESK, *billing.DESK, *intake.DESK, *carriers.DESK, *notices.DESK, *tariffs.DESK]
