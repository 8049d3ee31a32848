from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.http import HttpRequest

from foundation.errors import Refusal


@contextmanager
def showing_refusal(request: HttpRequest) -> Iterator[None]:
    """For a button with no form of its own: a refusal appears at the top of the next page."""
    try:
        yield
    except Refusal as refusal:
        messages.error(request, str(refusal))
