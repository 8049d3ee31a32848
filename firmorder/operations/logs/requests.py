"""One line for each request. It names the route and never the path, which may hold a key."""

import logging
import re
import secrets
import time
from collections.abc import Callable
from functools import cache

from django.conf import settings
from django.contrib.admindocs.views import simplify_regex
from django.http import HttpRequest, HttpResponse
from django.utils.functional import SimpleLazyObject

from firmorder.operations.logs.lines import request_id

PROBES = ("/healthz", "/metrics")

logger = logging.getLogger("firmorder.request")

HEADER = "X-Request-ID"
# Hexadecimal, or a UUID: what proxies make, and no token.
PROXYS_ID = re.compile(r"[0-9a-fA-F-]{16,40}")
METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}

_readable = cache(simplify_regex)


class RequestLog:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        started = time.perf_counter()
        given = request.META.get("HTTP_X_REQUEST_ID", "") if settings.PROXIES else ""
        own_id = vars(request)["id"] = given if PROXYS_ID.fullmatch(given) else secrets.token_hex(16)
        before = request_id.set(own_id)
        try:
            response = self.get_response(request)
            response[HEADER] = own_id
            _log(request, response.status_code, time.perf_counter() - started)
            return response
        finally:
            request_id.reset(before)


def _log(request: HttpRequest, status: int, seconds: float) -> None:
    routine = status < 400 and request.path_info.startswith((*PROBES, settings.STATIC_URL))
    level = logging.DEBUG if routine else logging.ERROR if status >= 500 else logging.INFO
    if logger.isEnabledFor(level):
        fields = {
            "method": request.method if request.method in METHODS else "OTHER",
            "route": _readable(request.resolver_match.route) if request.resolver_match else None,
            "status": status,
            "duration_ms": round(seconds * 1000, 1),
            "user_id": _user_id(request),
        }
        logger.log(level, "request", extra={"request_fields": fields})


def _user_id(request: HttpRequest) -> int | None:
    user = getattr(request, "user", None)
    if type(user) is SimpleLazyObject:
        # Only if the request has looked its user up: the log makes no query.
        user = getattr(request, "_cached_user", None)
    return getattr(user, "pk", None)
