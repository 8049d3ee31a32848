"""The action and the importer in docs/architecture.md get everything that the page says they get."""

import re
import sys
from io import StringIO
from types import ModuleType

import pytest
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import include, path
from rest_framework.routers import SimpleRouter

from billing.actions import ACTIONS
from billing.api.bills import BillResource
from billing.pages.shared import PAGES
from firmorder import urls
from notices.models import Email
from tests.billing.books import balance, billed
from tests.forms import send
from tests.processes import ROOT

EXAMPLES = re.findall(r"```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text(), re.DOTALL)
FILE = b"CCNA,State,Code,Reason\nAAA,MI,record,New address\nAAA,MI,collection,A visit\n"


@pytest.fixture
def example(settings):
    """Mounted as the page says to."""
    module = sys.modules.setdefault("example", ModuleType("example"))
    exec("\n".join(EXAMPLES), vars(module))
    router = SimpleRouter()
    router.register("bills", type("Bills", (BillResource,), {}), basename="example-bills")
    router.register("charge-files", module.FeeResource, basename="example-charges")
    pages = [page for page in PAGES.routes(carrier_too=False) if page[2] == "billing-remind"] + [module.PAGE]
    mounted = [path(f"admin/{route}", admin.site.admin_view(view)) for route, view, _ in pages]
    module.urlpatterns = [*mounted, path("api/v1/", include(router.urls)), *urls.urlpatterns]
    settings.ROOT_URLCONF = "example"
    yield module
    del ACTIONS["remind"], sys.modules["example"]


def test_a_form_and_a_function_get_a_page_an_endpoint_a_preview_and_a_permission(world, example):
    bill, reminders = billed(world, "MI"), Email.objects.filter(subject__startswith="A reminder")
    staff, address = world.browser(world.staff), f"/bills/{bill.pk}/remind/"
    check = send(staff, staff.get(f"/admin{address}"), message="Please pay.")
    assert ("Bill AAA-MI-0001: Please pay." in check.text, reminders.count()) == (True, 0)
    assert send(staff, check).url == f"/admin/bills/{bill.pk}/"

    api, body = world.api(world.staff), {"message": "Today, please."}
    quote = api.post(f"/api/v1{address}preview/", body).json()["quote"]
    assert api.post(f"/api/v1{address}", {"message": "Other"}, headers={"If-Quote": quote}).status_code == 412
    assert world.api(world.clerk).post(f"/api/v1{address}", body).status_code == 403
    assert api.post(f"/api/v1{address}", body, headers={"If-Quote": quote}).status_code == 200
    assert reminders.count() == 2


def test_columns_and_a_row_get_a_page_an_endpoint_and_a_command(world, example, tmp_path):
    staff, address, account = world.browser(world.staff), "/admin/charges/upload/", world.account()
    bad = staff.post(address, {"file": SimpleUploadedFile("a.csv", FILE + b"ZZZ,MI,record,x\nAAA,MI,tea,x\n")})
    assert all(text in bad.text for text in ("2 rows", "No account has this CCNA", "Choose one of"))
    shown = staff.post(address, {"file": SimpleUploadedFile("a.csv", FILE)})
    assert ("Record Charge $8.00" in shown.text, balance(account)) == (True, "0.00")
    assert send(staff, shown).url == "/admin/accounts/"

    upload = {"file": SimpleUploadedFile("a.csv", FILE)}
    assert world.api(world.clerk).post("/api/v1/charge-files/", upload, format="multipart").status_code == 403
    upload = {"file": SimpleUploadedFile("a.csv", FILE)}
    assert world.api(world.staff).post("/api/v1/charge-files/", upload, format="multipart").status_code == 201

    (file := tmp_path / "a.csv").write_bytes(FILE)
    call_command(example.Command(), file, stdout=(out := StringIO()), stderr=StringIO())
    assert (out.getvalue().splitlines()[-1], balance(account)) == ("Imported 2 charges.", "114.00")
