"""Gunicorn, in this process, so that it serves with the settings that are already loaded."""

import gc
import logging
import socket
from typing import Any

from django.conf import settings
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connections
from gunicorn.app.base import BaseApplication  # type: ignore[import-untyped]
from gunicorn.glogging import Logger  # type: ignore[import-untyped]

from firmorder.operations.listener import own_host, own_url

logger = logging.getLogger(__name__)

LONG_BODY = 2**16


class SharedLog(Logger):
    """Gunicorn's own lines go the way of all others."""

    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        self.error_log.handlers.clear()
        self.error_log.propagate = True
        self.error_log.setLevel(max(logging.WARNING, logging.getLogger().level))
        # It would warn of every HEAD request, whose body Django leaves for the server to drop.
        logging.getLogger("gunicorn.http.wsgi").setLevel(logging.ERROR)


def _close_after_a_long_body(worker: Any, request: Any) -> None:
    """A refusal leaves the body unread. Gunicorn then hangs up on a long one, having offered to keep the connection."""
    headers = dict(request.headers)
    if "TRANSFER-ENCODING" in headers or int(headers.get("CONTENT-LENGTH", 0)) >= LONG_BODY:
        request.force_close()


class WebServer(BaseApplication):
    def __init__(self, listener: socket.socket, *, workers: int, threads: int, graceful_timeout: int) -> None:
        settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, own_host(listener)]
        url = own_url(listener)
        self.options = {
            "bind": f"fd://{listener.detach()}",
            "worker_class": "gthread",
            "workers": workers,
            "threads": threads,
            "graceful_timeout": graceful_timeout,
            "preload_app": True,
            "control_socket_disable": True,
            # Gunicorn would believe any local client. Whether a proxy stands in front is for the settings to say.
            "forwarded_allow_ips": "",
            "logger_class": SharedLog,
            "pre_request": _close_after_a_long_body,
            "when_ready": lambda _: logger.info("Listening at %s", url),
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        application = get_internal_wsgi_application()
        # Loaded before the fork and frozen, the code is shared, and no request waits for the collector to walk it.
        gc.freeze()
        # A connection must not be shared with the workers that are forked next.
        connections.close_all()
        return application
