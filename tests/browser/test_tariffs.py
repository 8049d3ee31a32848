from carriers.models import User
from tests.billing.usage.traffic import use
from tests.firmorder.tariffs.texts import as_first_shipped, balance, interstate, rates


def choose(tab, text, **options):
    tab.open("/admin/tariffs_app/tariff/load/").fill(**options)
    tab.page.get_by_label("Tariff file").set_input_files(
        {"name": "a.yaml", "mimeType": "text/yaml", "buffer": text.encode()}
    )
    return tab.audit("tariff-upload").click("Check the file")


def test_a_rate_is_loaded_late_and_then_corrected(world, tab):
    interstate(world)
    staff = choose(tab(world.staff), rates("0.002"))
    assert "covers usage not yet billed" in staff.audit("tariff-load").text
    staff.click("Load it")
    world.sweep("2027-03-02")
    choose(staff, rates("0.02"), correct=True).audit("tariff-correct").click("See it with higher amounts")
    assert "$1,800.00 more on the next bill" in staff.text
    staff.fill(reason="A zero too many.").click("Correct it")
    staff.open("/admin/tariffs_app/earliertext/").click("Test rates", "link").audit("tariff-earlier-text")
    assert "was 0.002, now 0.02" in staff.page.content()


def test_the_desk_leads_to_the_correction_of_shipped_data(world, tab):
    staff = choose(tab(world.staff), as_first_shipped("texas")).click("Load it")
    use(world, world.account("TX"), 100_000, direction="originating", route="tandem_only")
    world.confirmed(tariff="TX")
    world.sweep("2027-03-02")
    staff.open("/admin/").audit("tariff-outdated").click("See what the correction changes", "link")
    staff.audit("tariff-errata").click("Correct it")
    assert balance(world, "TX") == "154.99"


def test_an_old_tab_says_what_changed(world, tab):
    user = world.add_staff()
    staff = tab(world.staff).open(f"/admin/carriers/user/{user.pk}/change/").fill(first_name="Pat")
    User.objects.filter(pk=user.pk).update(is_active=False)
    assert "Active: was yes, and is now no." in staff.click("Save").audit("stale-tab").text
    staff.click("Save")
    assert User.objects.values_list("first_name", "is_active").get(pk=user.pk) == ("Pat", False)
