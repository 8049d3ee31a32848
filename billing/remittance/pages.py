from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_http_methods

from billing.remittance.actions import record_all, require_cashier
from billing.remittance.sheet import read_remittance
from carriers.web import page, redirect_to, signed_in
from foundation.errors import BadFile, Refusal, Stale
from foundation.tables.faults import BadRows
from foundation.uploads import UploadForm, copy_of


@require_http_methods(["GET", "POST"])
def upload_page(request: HttpRequest) -> HttpResponse:
    require_cashier(signed_in(request))
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    context: dict[str, Any] = {"title": "Import a remittance", "form": form}
    if form.is_valid():
        try:
            result = _review_or_record(request, form.cleaned_data["file"])
        except BadFile as error:
            result = {"file_problems": error.problems}
        except BadRows as error:
            result = {"bad": error}
        except Refusal as error:
            form.show(error)
            result = {}
        if isinstance(result, HttpResponse):
            return result
        context |= result | {"name": request.FILES.get("file") or request.POST.get("name", "")}
    return page(request, f"billing/remittance/{'preview' if 'receipt' in context else 'upload'}.html", context)


def _review_or_record(request: HttpRequest, raw: bytes) -> HttpResponse | dict[str, Any]:
    """Payments are recorded only when the form brings back the quote that their preview showed."""
    user = signed_in(request)
    record = partial(record_all, user, read_remittance(raw))
    changed = None
    if quote := request.POST.get("quote"):
        try:
            messages.success(request, record(quote=quote).summary)
            return redirect_to(request, "payments" if user.is_staff_with("billing.view_payment") else "payment-upload")
        except Stale as error:
            changed = error
    return {"receipt": record(preview=True), "copy": copy_of(raw), "changed": changed}
