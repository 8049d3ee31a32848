"""What comes before the checks of a request's host and scheme."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.urls import resolve

PROBES = ("/healthz", "/metrics")


class FrontDoor:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path_info in PROBES:
            # These come from inside, over plain HTTP and to whatever address the process has.
            request.resolver_match = resolve(request.path_info)
            return request.resolver_match.func(request)
        response = self.get_response(request)
        if response.status_code == 301 and request.method not in ("GET", "HEAD"):
            # The redirect to https. Clients follow a 301 with a GET, and a lost order would look like a success.
            response.status_code = 308
        return response
