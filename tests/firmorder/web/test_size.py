import json
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from firmorder.web.bodies import MB

ORDERS, JSON, FILES = "/api/v1/orders/", "application/json", "multipart/form-data; boundary=x"
USUAL = int(2.5 * MB)


def send(client, path, content_type, size, *, chunked=False):
    """The response, and how much of the body was read."""
    body = BytesIO(b" " * min(size, 12 * MB))
    framing = {"HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input_terminated": True} if chunked else {}
    environ = {"CONTENT_TYPE": content_type, "CONTENT_LENGTH": "" if chunked else str(size), "wsgi.input": body}
    return client.generic("POST", path, content_type=content_type, **environ, **framing), body.tell()


@pytest.mark.parametrize(
    ("path", "content_type", "most"),
    [
        (ORDERS, JSON, USUAL),
        (ORDERS, FILES, USUAL),
        ("/api/v1/order-files/", JSON, USUAL),
        ("/api/v1/order-files/", FILES, 11 * MB),
        ("/api/v1/order-files/preview/", FILES, 11 * MB),
        ("/api/v1/remittances/", FILES, 11 * MB),
        ("/api/v1/remittances/preview/", FILES, 11 * MB),
        ("/sign-in/", "application/x-www-form-urlencoded", USUAL),
        ("/admin/orders/upload/", FILES, 11 * MB),
        ("/admin/payments/upload/", FILES, 11 * MB),
        ("/admin/usage/imports/upload/", FILES, 1024 * MB),
    ],
)
def test_a_body_one_byte_too_large_is_refused_unread(world, path, content_type, most):
    in_api = path.startswith("/api/")
    client = world.api(world.staff) if in_api else world.browser(world.staff)
    assert send(client, path, content_type, most)[0].status_code in (200, 302, 400, 415)
    refused, read = send(client, path, content_type, most + 1)
    assert (refused.status_code, read) == (413, 0)
    assert f"larger than {most / MB:,g} MB" in (refused.json()["errors"][0]["message"] if in_api else refused.text)


def test_a_page_takes_a_large_file_only_from_someone_signed_in_to_its_side(world):
    clerk = world.browser(world.clerk)
    assert send(clerk, "/orders/upload/", FILES, USUAL + 1)[0].status_code == 400  # read, and found to be no form
    assert send(clerk, "/admin/usage/imports/upload/", FILES, USUAL + 1)[0].status_code == 413
    assert "/sign-in/?next=/orders/upload/" in send(Client(), "/orders/upload/", FILES, USUAL + 1)[0].text


def test_chunks_are_read_no_further_than_the_limit(world):
    refused, read = send(world.api(world.clerk), ORDERS, JSON, 10 * MB, chunked=True)
    assert (refused.status_code, refused.json()["errors"][0]["code"]) == (413, "too_large")
    assert read <= USUAL + 2**16


@pytest.mark.parametrize(("levels", "too_deep"), [(8, False), (9, True), (980, True), (100_000, True)])
def test_json_may_be_nested_eight_levels_deep(world, levels, too_deep):
    body = '{"pon": ' + "[" * (levels - 1) + "]" * (levels - 1) + "}"
    answer = world.api(world.clerk).post(ORDERS, body, content_type=JSON, headers={"Idempotency-Key": "one"})
    assert answer.status_code == 400
    assert ("more than 8 levels" in answer.text) == too_deep


def test_too_many_fields_or_files_get_one_error(world):
    api, fields = world.api(world.clerk), dict.fromkeys(map(str, range(1001)), "")
    files = {"file": [SimpleUploadedFile(name, b"PON") for name in "ab"]}
    for answer in (
        api.post(ORDERS, json.dumps(fields), content_type=JSON),
        api.get(ORDERS, fields),
        api.post("/api/v1/order-files/", fields, format="multipart"),
        api.post("/api/v1/order-files/", files, format="multipart"),
    ):
        assert answer.status_code == 400
        assert ["too many fields" in error["message"] for error in answer.json()["errors"]] == [True]


@pytest.mark.parametrize("path", [ORDERS, "/api/v1/events/"])
def test_a_page_holds_at_most_200(world, path):
    api = world.api(world.clerk)
    assert api.get(path, {"limit": 200}).status_code == 200
    assert api.get(path, {"limit": 201}).json()["errors"][0]["field"] == "limit"
