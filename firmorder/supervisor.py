"""Running the web server and the worker together, and leaving neither behind."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from http.client import HTTPConnection

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.db import connections

GRACE_SECONDS = 10
PR_SET_PDEATHSIG = 1


def add_address_arguments(parser: CommandParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="The address to listen on (default: 127.0.0.1).")
    parser.add_argument("--port", type=int, default=8000, help="Default: 8000. With 0, any free port.")


def listen(host: str, port: int) -> socket.socket:
    """Opened here and handed to the web server, so that a busy port is one clear error before any other work."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host} port {port}: {error}. Try another --port.") from None
    if not os.environ.get("FIRMORDER_URL"):
        # For links in email: this process writes some as it seeds the demo, and its children write the rest.
        _, name, port = _own_address(listener)
        settings.BASE_URL = os.environ["FIRMORDER_URL"] = f"http://{name}:{port}"
    return listener


def _own_address(listener: socket.socket) -> tuple[str, str, int]:
    """The host by which this machine reaches the listener, that host as a URL writes it, and the port."""
    host, port = listener.getsockname()[:2]
    local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return local, f"[{local}]" if ":" in local else local, port


def supervise(listener: socket.socket, announce: Callable[[str], None]) -> None:
    """Run until Ctrl-C or SIGTERM, or until a process dies. `announce` gets the URL once the app answers."""
    connections.close_all()
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stop.set())
    local, name, port = _own_address(listener)
    allowed = ",".join(filter(None, [os.environ.get("FIRMORDER_ALLOWED_HOSTS"), name]))
    commands = {
        "web server": [
            *("gunicorn", "firmorder.wsgi", f"--bind=fd://{listener.fileno()}", "--preload"),
            *("--workers=2", "--threads=4", "--graceful-timeout=5", "--log-level=warning", "--no-control-socket"),
        ],
        "worker": ["firmorder", "worker", "--with-beat"],
    }
    children: dict[str, subprocess.Popen[bytes]] = {}
    try:
        for role, command in commands.items():
            children[role] = subprocess.Popen(
                [sys.executable, "-P", "-m", *command],
                env={**os.environ, "FIRMORDER_ALLOWED_HOSTS": allowed},
                stdin=subprocess.DEVNULL,
                pass_fds=[listener.fileno()] if command[0] == "gunicorn" else [],
                # Apart from the terminal, so that Ctrl-C reaches this process alone and the stop is orderly.
                start_new_session=True,
                preexec_fn=_die_with_parent,
            )
        announced = False
        while not stop.wait(0.2):
            for role, child in children.items():
                if child.poll() is not None:
                    raise CommandError(f"The {role} stopped unexpectedly, with status {child.returncode}.")
            if not announced and (announced := _healthy(local, port)):
                announce(f"http://{name}:{port}/")
    finally:
        _stop(list(children.values()))


def _die_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)


def _healthy(host: str, port: int) -> bool:
    connection = HTTPConnection(host, port, timeout=1)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()


def _stop(children: list[subprocess.Popen[bytes]]) -> None:
    for child in children:
        child.terminate()
    deadline = time.monotonic() + GRACE_SECONDS
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.wait(max(0, deadline - time.monotonic()))
        # Whatever is left of its process group. An unfinished transaction rolls back.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
        child.wait()
