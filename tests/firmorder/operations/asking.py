from contextlib import closing
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import urlsplit


def ask(url, path, headers=None, method="GET", body=None, tls=None):
    """One request, with exactly these headers, and no redirect followed."""
    address = urlsplit(url).netloc
    connection = HTTPSConnection(address, timeout=60, context=tls) if tls else HTTPConnection(address, timeout=60)
    with closing(connection):
        connection.request(method, path, body, {"Connection": "close", **(headers or {})})
        answer = connection.getresponse()
        answer.text = answer.read().decode()
    return answer
