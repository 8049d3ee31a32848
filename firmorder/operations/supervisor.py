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
from django.core.management import CommandError
from django.db import connections

from firmorder.operations.listener import own_url

GRACE_SECONDS = 10
PR_SET_PDEATHSIG = 1


def supervise(listener: socket.socket, announce: Callable[[str], None]) -> None:
    """Run until Ctrl-C or SIGTERM, or until a process dies. `announce` gets the URL once the app answers."""
    connections.close_all()
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stop.set())
    url = own_url(listener)
    commands = {
        "web server": ["web", f"--listener={listener.fileno()}", "--graceful-timeout=5", "--skip-checks"],
        "worker": ["worker", "--with-beat"],
    }
    children: dict[str, subprocess.Popen[bytes]] = {}
    try:
        for role, command in commands.items():
            children[role] = subprocess.Popen(
                [sys.executable, "-P", "-m", "firmorder", *command, f"--settings={settings.SETTINGS_MODULE}"],
                stdin=subprocess.DEVNULL,
                pass_fds=[listener.fileno()] if command[0] == "web" else [],
                # Apart from the terminal, so that Ctrl-C reaches this process alone and the stop is orderly.
                start_new_session=True,
                preexec_fn=_die_with_parent,
            )
        announced = False
        while not stop.wait(0.2):
            for role, child in children.items():
                if child.poll() is not None:
                    raise CommandError(f"The {role} stopped unexpectedly, with status {child.returncode}.")
            if not announced and (announced := _healthy(url)):
                announce(f"{url}/")
    finally:
        _stop(list(children.values()))


def _die_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)


def _healthy(url: str) -> bool:
    connection = HTTPConnection(url.removeprefix("http://"), timeout=1)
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
