from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.models import NumberBlock, Office, UsageImport, UsageTotal
from tests.billing.usage.files import CALLS, SAMPLES, imported

IMPORTS = "/admin/usage/imports/"
FILE = f"{CALLS}\n1,2027-02-10,60,<b>,NM,O\n2,2027-02-10,60,AAA,OH,O\n".encode()


def upload(browser, content, holds="usage", **more):
    data = {"holds": holds, "file": SimpleUploadedFile("calls.csv", content), **more}
    return browser.post(f"{IMPORTS}upload/", data, follow=True)


def test_staff_try_a_file_import_it_assign_its_traffic_and_withdraw_it(world):
    browser = world.browser(world.add_staff("billing.import_usage"))
    tried = upload(browser, FILE)
    assert "is not a state" in tried.text
    assert not UsageImport.objects.exists()
    again = {"holds": "usage", "copy": tried.context["copy"], "name": "calls.csv", "store": ""}
    assert "No carrier has the code &lt;B&gt;" in browser.post(f"{IMPORTS}upload/", again, follow=True).text
    assert "already imported as calls.csv" in browser.post(f"{IMPORTS}upload/", again, follow=True).text
    assert "Assign the traffic of" in browser.get(IMPORTS).text
    here = f"{IMPORTS}{UsageImport.objects.get().pk}/"
    assert b"AAA,OH" in browser.get(f"{here}rejects/").getvalue()
    assert "Choose the carrier" in browser.post(f"{here}assign/", {"code": "<B>"}, follow=True).text
    browser.post(f"{here}assign/", {"code": "<B>", "carrier": world.clerk.carrier_id})
    assert UsageTotal.objects.get().account == world.account("NM")
    assert "AAA-NM" in browser.get(f"{here}withdraw/").text
    assert "is withdrawn" in browser.post(f"{here}withdraw/", follow=True).text
    assert "already withdrawn" in browser.post(f"{here}withdraw/", follow=True).text
    assert not UsageTotal.objects.exists()


def test_tables_are_uploaded_on_the_same_page(world, settings):
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0
    browser = world.browser(world.staff)
    for holds, model, count in (("offices", Office, 8), ("numbers", NumberBlock, 10)):
        assert f"would load {count}" in upload(browser, (SAMPLES / f"{holds}.csv").read_bytes(), holds).text
        upload(browser, (SAMPLES / f"{holds}.csv").read_bytes(), holds, store="")
        assert model.objects.count() == count
    assert "cannot be read" in upload(browser, FILE, "offices").text


def test_a_reader_sees_imports_and_changes_none(world):
    here = f"{IMPORTS}{imported(world, FILE).pk}/"
    browser = world.browser(world.add_staff("billing.view_usageimport"))
    assert browser.get(here).status_code == 200
    assert {browser.post(url).status_code for url in (f"{here}withdraw/", f"{here}assign/", f"{IMPORTS}upload/")} == {
        403
    }


def test_the_list_takes_no_more_queries_as_it_grows(world, django_assert_num_queries):
    browser = world.browser(world.staff)
    imported(world, FILE)
    browser.get(IMPORTS)
    with CaptureQueriesContext(connection) as few:
        browser.get(IMPORTS)
    pinned = len(few)
    for number in range(3):
        imported(world, CALLS, f"{number},2027-02-10,60,X{number},NM,O")
    with django_assert_num_queries(pinned):
        browser.get(IMPORTS)
