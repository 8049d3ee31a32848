"""How large a request's body may be. A declared length is judged before any of the body is read."""

from tempfile import SpooledTemporaryFile

from django.conf import settings
from django.core.exceptions import BadRequest, RequestDataTooBig
from django.http import HttpRequest
from django.urls import Resolver404, resolve
from gunicorn.http.errors import ParseException  # type: ignore[import-untyped]

MB = 2**20


def admit(request: HttpRequest) -> None:
    """Raises `RequestDataTooBig` or `BadRequest` unless the body can be read as usual."""
    declared = request.META.get("CONTENT_LENGTH") or ""
    if declared.isdecimal():
        if int(declared) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE and int(declared) > (most := _most(request)):
            raise _too_large(most)
    elif "HTTP_TRANSFER_ENCODING" in request.META:
        _gather_chunks(request)


def _most(request: HttpRequest) -> int:
    usual: int = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    if request.content_type != "multipart/form-data":
        return usual
    try:
        route = resolve(request.path_info)
    except Resolver404:
        return usual
    # A view that takes a file says how large in `upload_bytes`. A tariff file fits within the limit on any body.
    most: int = getattr(getattr(route.func, "cls", route.func), "upload_bytes", usual)
    if route.namespace == "api":
        return most
    # The CSRF check stores a page's upload before the page can ask who sent it.
    let_in = request.user.is_staff if route.namespace == "admin" else request.user.is_authenticated
    return most if let_in else usual


def _gather_chunks(request: HttpRequest) -> None:
    """Django takes a body of no declared length for an empty one, and an action would run without its input."""
    if not request.META.get("wsgi.input_terminated"):
        raise BadRequest("This server needs a Content-Length.")
    most = _most(request)
    body = SpooledTemporaryFile(settings.FILE_UPLOAD_MAX_MEMORY_SIZE)  # noqa: SIM115 (it lasts as long as the request)
    try:
        while body.tell() <= most and (chunk := request.META["wsgi.input"].read(2**16)):
            body.write(chunk)
    except (OSError, ParseException):
        body.close()
        raise BadRequest("The body's chunks are malformed, or end early.") from None
    if body.tell() > most:
        body.close()
        raise _too_large(most)
    request.META["CONTENT_LENGTH"] = str(body.tell())
    body.seek(0)
    request._stream = body  # type: ignore[assignment]


def _too_large(most: int) -> RequestDataTooBig:
    return RequestDataTooBig(f"The request is larger than {most / MB:,g} MB.")
