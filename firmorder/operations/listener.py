"""The socket on which the web server listens."""

import os
import socket

from django.conf import settings
from django.core.management import CommandError, CommandParser


def add_address_arguments(parser: CommandParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="The address to listen on (default: 127.0.0.1).")
    parser.add_argument("--port", type=int, default=8000, help="Default: 8000. With 0, any free port.")


def listen(host: str, port: int) -> socket.socket:
    """Opened here and handed to the web server, so that a busy port is one clear error before any other work."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host} port {port}: {error}. Try another --port or --host.") from None
    if not os.environ.get("FIRMORDER_URL"):
        # For links in email: this process writes some, and its children write the rest.
        settings.BASE_URL = os.environ["FIRMORDER_URL"] = own_url(listener)
    return listener


def own_host(listener: socket.socket) -> str:
    """The host by which this machine reaches the listener, as a URL writes it."""
    host = listener.getsockname()[0]
    local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"[{local}]" if ":" in local else local


def own_url(listener: socket.socket) -> str:
    return f"http://{own_host(listener)}:{listener.getsockname()[1]}"
