from billing.models import Payment


def choose(tab, amount):
    rows = [
        "Account,Amount,Date,Check no,Batch",
        "AAA-MI,89,3/1/27,417,7",
        f"BBB-TX,{amount},2/26/27,90,7",
        "Total,101,,,",
    ]
    file = {"name": "lockbox.csv", "mimeType": "text/csv", "buffer": "\n".join(rows).encode()}
    tab.page.get_by_label("Spreadsheet").set_input_files(file)
    return tab.click("See the payments")


def test_a_cashier_corrects_a_remittance_and_records_it(world, tab):
    world.book(world.account(), "pay", amount="89", reference="417")
    staff = tab(world.staff).open("/admin/payments/").click("Import a remittance", "link")
    assert "must be more than zero" in choose(staff, "(12.00)").audit("remittance-errors").text
    assert "Columns ignored: Batch" in choose(staff, "12.00").audit("remittance-preview").text
    assert "Recorded 1 payment" in staff.click("Record 1 payment").text
    assert Payment.objects.count() == 2
