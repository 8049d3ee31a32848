import gzip
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from billing.forms.charges import WaiverForm
from billing.models import UsageImport, UsageTotal
from billing.usage.intake import actions, tables
from billing.usage.intake.forms import AssignForm, UsageUploadForm
from billing.usage.intake.report import shares_of
from billing.usage.intake.workspace import workspace
from carriers.models import Carrier
from carriers.web import page, redirect_to, require_view, signed_in
from foundation.errors import BadFile, Invalid, Refusal, Stale
from foundation.files.tables import MOST_BYTES
from foundation.web.paging import window
from foundation.web.uploads import copy_of, takes_uploads

IMPORTS = UsageImport.objects.defer("reject_file")


def _require_reader(request: HttpRequest) -> None:
    if not signed_in(request).is_staff_with(actions.IMPORTER):
        require_view(signed_in(request), UsageImport)


@require_GET
def import_list(request: HttpRequest) -> HttpResponse:
    _require_reader(request)
    waiting = UsageTotal.objects.filter(account=None).values_list("source", "source__name", "carrier_code")
    context = {"window": window(IMPORTS, request.GET), "waiting": waiting.distinct().order_by("source")[:50]}
    return page(request, "billing/intake/list.html", {"title": "Usage files", **context})


@require_GET
def import_page(request: HttpRequest, pk: int) -> HttpResponse:
    _require_reader(request)
    record = get_object_or_404(IMPORTS, pk=pk)
    shares = shares_of(record)
    context = {
        "title": f"Import {record.pk}",
        "record": record,
        "shares": shares,
        "unknown": sorted({share.code for share in shares if not share.account_id}),
        "carriers": Carrier.objects.all(),
    }
    return page(request, "billing/intake/import.html", context)


@require_GET
def reject_file(request: HttpRequest, pk: int) -> StreamingHttpResponse:
    _require_reader(request)
    record = get_object_or_404(UsageImport, pk=pk)
    if not record.rejected:
        raise Http404
    read = partial(gzip.GzipFile(fileobj=BytesIO(record.reject_file)).read, 2**16)
    response = StreamingHttpResponse(iter(read, b""), content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, record.reject_name) or ""
    return response


@require_http_methods(["GET", "POST"])
def withdraw_page(request: HttpRequest, pk: int) -> HttpResponse:
    actions.require_importer(user := signed_in(request))
    record = get_object_or_404(IMPORTS, pk=pk)
    form = WaiverForm(request.POST or None)
    context = {"title": f"Withdraw import {record.pk}", "record": record, "shares": shares_of(record), "form": form}
    try:
        if request.method == "POST":
            actions.withdraw(
                user, record, request.POST.get("reason", actions.IN_ERROR), quote=request.POST.get("agreed")
            )
            messages.success(request, "The import is withdrawn. The file can be imported again.")
            return redirect_to(request, "usage-import", pk)
    except (Invalid, Stale) as error:
        context["changed"] = isinstance(error, Stale)
    except Refusal:
        pass  # The preview says why.
    try:
        context["preview"] = actions.withdraw(user, record, preview=True)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect_to(request, "usage-import", pk)
    return page(request, "billing/intake/withdraw.html", context)


@require_POST
def assign_traffic(request: HttpRequest, pk: int) -> HttpResponse:
    actions.require_importer(user := signed_in(request))
    record = get_object_or_404(IMPORTS, pk=pk)
    try:
        actions.assign(user, record, **(given := AssignForm(request.POST).arguments()))
        messages.success(request, f"The traffic of {given['code']} goes on the next bill of {given['carrier']}.")
    except Invalid:
        messages.error(request, "Choose the carrier whose traffic this is.")
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect_to(request, "usage-import", pk)


@takes_uploads(2**30)
@require_http_methods(["GET", "POST"])
def upload_page(request: HttpRequest) -> HttpResponse:
    actions.require_importer(signed_in(request))
    form = UsageUploadForm(request.POST, request.FILES) if request.method == "POST" else UsageUploadForm()
    context: dict[str, Any] = {"title": "Import a file", "form": form}
    if form.is_valid():
        file = form.cleaned_data["file"]
        context["name"] = name = getattr(file, "name", "") or request.POST.get("name") or "upload"
        try:
            with _on_disk(file) as path:
                result = _take(request, form.cleaned_data["holds"], path, name)
            if isinstance(result, HttpResponse):
                return result
            return page(request, "billing/intake/dry_run.html", context | result)
        except actions.AlreadyImported as repeat:
            messages.info(request, str(repeat))
            return redirect_to(request, "usage-import", repeat.earlier.pk)
        except BadFile as error:
            context["file_problems"] = error.problems
        except Refusal as error:
            form.show(error)
    return page(request, "billing/intake/upload.html", context)


def _take(request: HttpRequest, holds: str, path: Path, name: str) -> HttpResponse | dict[str, Any]:
    user, preview = signed_in(request), "store" not in request.POST
    if holds == "usage":
        receipt = actions.import_file(user, path, name=name, preview=preview)
        if not preview:
            return redirect_to(request, "usage-import", receipt.record.pk)
        shown: dict[str, Any] = {"record": receipt.record, "shares": receipt.shares, "notes": receipt.record.notes}
    else:
        loading = (tables.load_offices if holds == "offices" else tables.load_numbers)(user, path, preview=preview)
        if not preview:
            messages.success(request, loading.summary)
            return redirect_to(request, "usage-imports")
        shown = {"loading": loading, "notes": loading.notes}
    return shown | {"holds": holds, "copy": copy_of(path.read_bytes()) if path.stat().st_size <= MOST_BYTES else ""}


@contextmanager
def _on_disk(file: UploadedFile | bytes) -> Iterator[Path]:
    if hasattr(file, "temporary_file_path"):
        yield Path(file.temporary_file_path())
        return
    with workspace() as work:
        (path := work.folder / "upload").write_bytes(file if isinstance(file, bytes) else file.read())
        yield path
