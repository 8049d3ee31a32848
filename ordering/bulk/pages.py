from functools import partial
from io import BytesIO
from typing import Any

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse, StreamingHttpResponse
from django.views.decorators.http import require_http_methods, require_safe

from carriers.web import page, redirect_to, signed_in
from foundation.errors import BadFile, Invalid, Refusal, Stale
from foundation.export import csv_response
from foundation.tables.faults import BadRows
from foundation.uploads import copy_of
from ordering.bulk import template
from ordering.bulk.actions import place_all, require_may_order
from ordering.bulk.forms import OrderFileForm
from ordering.bulk.sheet import TEMPLATE, read_orders


@require_http_methods(["GET", "POST"])
def upload_page(request: HttpRequest) -> HttpResponse:
    require_may_order(signed_in(request))
    form = OrderFileForm(request.POST, request.FILES) if request.method == "POST" else OrderFileForm()
    context: dict[str, Any] = {"title": "Upload a spreadsheet", "form": form, "guide": template.GUIDE}
    if form.is_valid():
        try:
            result = _review_or_place(request, form.cleaned_data["ccna"], form.cleaned_data["file"])
        except BadFile as error:
            result = {"file_problems": error.problems}
        except BadRows as error:
            result = {"bad": error}
        except (Invalid, Refusal) as error:
            form.show(error)
            result = {}
        if isinstance(result, HttpResponse):
            return result
        context |= result | {"name": request.FILES.get("file") or request.POST.get("name", "")}
    return page(request, f"ordering/bulk/{'preview' if 'batch' in context else 'upload'}.html", context)


def _review_or_place(request: HttpRequest, ccna: str, raw: bytes) -> HttpResponse | dict[str, Any]:
    """Orders are placed only when the form brings back the quote that their preview showed."""
    place = partial(place_all, signed_in(request), ccna, read_orders(raw))
    changed = None
    if quote := request.POST.get("quote"):
        try:
            messages.success(request, place(quote=quote).summary)
            return redirect_to(request, "orders")
        except Stale as error:
            changed = error
    return {"batch": place(preview=True), "copy": copy_of(raw), "changed": changed}


@require_safe
def csv_template(request: HttpRequest) -> StreamingHttpResponse:
    require_may_order(signed_in(request))
    return csv_response("orders-template.csv", list(TEMPLATE.values()), [])


@require_safe
def xlsx_template(request: HttpRequest) -> FileResponse:
    require_may_order(signed_in(request))
    response = FileResponse(BytesIO(template.workbook()), as_attachment=True, filename="orders-template.xlsx")
    response["Content-Type"] = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
    return response
