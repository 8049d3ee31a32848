"""The admin's page for loading a tariff file: first what it would change, then the change."""

from base64 import b64decode, b64encode

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from foundation.errors import BadFile
from tariffs_app import actions
from tariffs_app.rules.tariff_file import parse_tariff_file

PERMISSION = "tariffs_app.add_revision"
LARGEST_BYTES = 500_000


@require_http_methods(["GET", "POST"])
def upload(request: HttpRequest) -> HttpResponse:
    if not request.user.has_perm(PERMISSION):
        raise PermissionDenied("You may not load tariffs.")
    context: dict[str, object] = {"title": "Load a tariff file"}
    if request.method == "POST":
        try:
            if "checked" in request.POST:
                outcomes = actions.load(parse_tariff_file(_carried(request.POST["checked"])))
                messages.success(request, f"Loaded. {'; '.join(outcomes)}.")
                return redirect("admin:tariffs_app_tariff_changelist")
            raw = _uploaded(request)
            file = parse_tariff_file(raw)
            # The checked bytes travel with the page, so that what is loaded is what was shown.
            context |= {"file": file, "outcomes": actions.check(file), "checked": b64encode(raw).decode()}
        except BadFile as error:
            context["problems"] = error.problems
    return render(request, "tariffs/upload.html", context)


def _uploaded(request: HttpRequest) -> bytes:
    if "file" not in request.FILES:
        raise BadFile("Choose a file.")
    raw = request.FILES.getlist("file")[0].read(LARGEST_BYTES + 1)
    if len(raw) > LARGEST_BYTES:
        raise BadFile(f"A tariff file is at most {LARGEST_BYTES // 1000} kB.")
    return raw


def _carried(text: str) -> bytes:
    try:
        return b64decode(text, validate=True)
    except ValueError:
        raise BadFile("The file was damaged on its way. Choose it again.") from None
