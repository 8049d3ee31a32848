"""The address at which users reach it, and the proxy in front: see docs/operations.md."""

import re
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from firmorder.operations import environment
from firmorder.settings import base

_HOST = r"([a-z0-9][a-z0-9.-]*|\[[a-f0-9:.]+\])"


def _origin(url: str) -> str:
    """As a browser would write it, since it is compared with the Origin header."""
    url = url.lower().rstrip("/")
    environment.require(re.fullmatch(rf"https?://{_HOST}(:\d+)?", url) and urlsplit(url).port != 0)
    return url.removesuffix(":443" if url.startswith("https:") else ":80")


def _hosts(value: str) -> list[str]:
    hosts = environment.listed(value.lower())
    environment.require(all(re.fullmatch(rf"\*|\.?{_HOST}", host) for host in hosts))
    return hosts


BASE_URL = environment.read(
    "FIRMORDER_URL", _origin, "http://127.0.0.1:8000", "look like https://orders.example.com, with no path"
)
_scheme, _, _host_and_port = BASE_URL.partition("://")
ALLOWED_HOSTS = [
    *("localhost", "127.0.0.1", "[::1]", re.sub(r":\d+$", "", _host_and_port)),
    *environment.read("FIRMORDER_ALLOWED_HOSTS", _hosts, (), "list host names, with no scheme or port"),
]

PROXIES = ALLAUTH_TRUSTED_PROXY_COUNT = environment.number("FIRMORDER_PROXIES", 0, most=9)
if PROXIES:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    CSRF_TRUSTED_ORIGINS = [BASE_URL]

if base.LIVE and _scheme == "https":
    if not PROXIES:
        raise ImproperlyConfigured(
            "FIRMORDER_PROXIES must be 1 or more, since FIRMORDER_URL is https and only a proxy can provide that."
        )
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = _host_and_port
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    # The browsers' preload list takes only whole domains, and is hard to leave: that is for the domain's owner.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]
