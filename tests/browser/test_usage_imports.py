from tests.billing.usage.files import SAMPLES, load_tables


def test_staff_import_calls_and_assign_an_unknown_carrier(world, tab):
    load_tables(world)
    calls = (SAMPLES / "calls.csv").read_bytes().replace(b"LKS", b"AAA").replace(b"MSA", b"BBB")
    file = {"name": "september.csv", "mimeType": "text/csv", "buffer": calls.replace(b",420,", b",n/a,") + b"C11,5\n"}
    staff = tab(world.staff).open("/admin/usage/imports/").click("Import a file", "link").audit("usage-upload")
    staff.page.get_by_label("File", exact=True).set_input_files(file)
    assert "nothing is stored yet" in staff.click("Dry run").audit("usage-dry-run").text
    assert "No carrier has the code PRW" in staff.click("Import").audit("usage-import").text
    staff.open("/admin/usage/imports/").audit("usage-imports").click("Assign the traffic of PRW", "link")
    staff.page.get_by_label("Whose traffic is PRW?").select_option(label="Carrier AAA (AAA)")
    assert "goes on the next bill" in staff.click("Assign PRW").text
    staff.click("Withdraw", "link").audit("usage-withdraw").fill(reason="It is another month's file.")
    assert "is withdrawn" in staff.click("Withdraw it").text
