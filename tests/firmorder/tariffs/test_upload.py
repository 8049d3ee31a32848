import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tariffs_app.models import Tariff
from tests.forms import send
from tests.processes import ROOT
from tests.world import everything

URL = "/admin/tariffs_app/tariff/load/"
MICHIGAN = (ROOT / "tariffs_app/data/michigan.yaml").read_text()


@pytest.fixture
def browser(world):
    return world.browser(world.add_staff("tariffs_app.add_revision", "tariffs_app.change_tariff"))


def upload(browser, raw):
    return browser.post(URL, {"file": SimpleUploadedFile("tariff.yaml", raw)})


def test_a_file_is_checked_first_and_loaded_only_when_asked(browser):
    before = everything()
    checked = upload(browser, MICHIGAN.replace("code: MI", "code: OH").encode("utf-16"))
    assert ": added" in checked.text
    assert everything() == before
    assert send(browser, checked).status_code == 302
    assert Tariff.objects.get(code="OH").revisions.exists()


def test_a_revision_that_came_into_use_after_the_check_is_not_replaced(world, browser):
    checked = upload(browser, MICHIGAN.replace("89.00", "99.00").encode())
    assert ": replaced" in checked.text
    world.place()
    assert "is in use" in send(browser, checked).text


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        (b"", "must be a mapping"),
        (b"code: [", "not valid YAML"),
        (b"\x00\x01\x02\xff\x00", "not a text file"),
        (b"#" * 500_001, "at most 500 kB"),
        (MICHIGAN.replace("time_zone", "zone").encode(), "time_zone: is missing"),
    ],
    ids=["empty", "broken", "binary", "large", "misspelt"],
)
def test_a_bad_file_is_told_why(browser, raw, message):
    assert message in upload(browser, raw).text


def test_a_missing_or_damaged_file_is_asked_for_again(browser):
    assert "Choose a file" in browser.post(URL).text
    assert "damaged" in browser.post(URL, {"checked": "é!"}).text


def test_flow_through_is_switched_on_the_tariffs_page(world, browser):
    send(browser, browser.get(f"/admin/tariffs_app/tariff/{world.tariffs['MI'].pk}/change/"), flow_through="on")
    assert world.place().state == "confirmed"
