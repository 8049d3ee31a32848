"""The limits, against the real web server and its several processes."""

import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from firmorder.web.bodies import MB

ISSUE_TOKEN = """
from carriers.actions.tokens import issue_token
from carriers.models import User
user = User.objects.create(username="root", is_staff=True, is_superuser=True)
print(issue_token(user, user, "test"))
"""
CHUNKED = {"Transfer-Encoding": "chunked"}


def chunk(data):
    return b"%x\r\n%s\r\n" % (len(data), data)


@pytest.mark.servers
def test_the_real_server_keeps_the_limits(installation):
    server = installation.start("web", FIRMORDER_API_REQUESTS_PER_MINUTE="10")
    token = installation.run("shell", "--verbosity=0", "-c", ISSUE_TOKEN).stdout.strip()

    def post(headers, sent=b""):
        with closing(HTTPConnection(urlsplit(server.url).netloc, timeout=60)) as connection:
            usual = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
            connection.request("POST", "/api/v1/tokens/", sent, usual | headers)
            answer = connection.getresponse()
            return answer.status, json.load(answer), answer.headers

    status, made, _ = post(CHUNKED, chunk(b'{"name": ') + chunk(b'"in chunks"}') + chunk(b""))
    assert (status, made["name"]) == (201, "in chunks")
    # Neither body ever ends, so a server that read on would never answer.
    for status, refusal, sent in (post({"Content-Length": str(1000 * MB)}), post(CHUNKED, chunk(b" " * 2**16) * 42)):
        assert (status, refusal["errors"][0]["code"], sent["Connection"]) == (413, "too_large", "close")
    assert post(CHUNKED, b"not a chunk\r\n")[0] == 400

    # A new minute may begin once among them.
    answers = [post({}, b"{}") for _ in range(21)]
    waits = [int(headers["Retry-After"]) for status, _, headers in answers if status == 429]
    assert waits
    assert all(1 <= wait <= 60 for wait in waits)
