"""Email and webhooks: see docs/notices.md."""

from email.utils import parseaddr
from ipaddress import ip_network
from typing import Any
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

from firmorder.settings import base

_SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}


def _smtp(url: str) -> dict[str, Any]:
    """The arguments of Django's SMTP backend."""
    try:
        parts = urlsplit(url)
        if parts.scheme in _SMTP_PORTS and parts.hostname and not parts.query:
            return {
                "host": parts.hostname,
                "port": parts.port or _SMTP_PORTS[parts.scheme],
                "username": unquote(parts.username or ""),
                "password": unquote(parts.password or ""),
                "use_tls": parts.scheme == "smtp+tls",
                "use_ssl": parts.scheme == "smtp+ssl",
            }
    except ValueError:
        pass
    raise ImproperlyConfigured("EMAIL_URL must look like smtp+tls://user:password@host:587, or smtp:// or smtp+ssl://.")


BASE_URL = (base.env.str("FIRMORDER_URL", "") or "http://127.0.0.1:8000").rstrip("/")
if not BASE_URL.startswith(("http://", "https://")):
    raise ImproperlyConfigured("FIRMORDER_URL must look like https://orders.example.com.")

EMAIL_BACKEND = "notices.mail_backend.OutboxBackend"
# With no server, email stays in the staff's mailbox.
SMTP_SERVER = _smtp(_url) if base.LIVE and (_url := base.env.str("EMAIL_URL", "")) else None
EMAIL_FROM = base.env.str("FIRMORDER_EMAIL_FROM", "").strip()
if EMAIL_FROM and "@" not in parseaddr(EMAIL_FROM)[1]:
    raise ImproperlyConfigured("FIRMORDER_EMAIL_FROM must look like orders@example.com or Name <orders@example.com>.")

try:
    WEBHOOK_NETWORKS = [ip_network(text.strip()) for text in base.env.list("FIRMORDER_WEBHOOK_NETWORKS", default=[])]
except ValueError as error:
    raise ImproperlyConfigured(f"FIRMORDER_WEBHOOK_NETWORKS must list networks, like 10.1.0.0/16: {error}.") from None
