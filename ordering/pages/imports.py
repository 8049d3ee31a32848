from io import BytesIO

from django.http import FileResponse, HttpRequest, StreamingHttpResponse
from django.views.decorators.http import require_safe

from carriers.web import signed_in
from foundation.documents.spreadsheets import csv_response
from ordering.imports import template
from ordering.imports.orders import OrderImporter
from ordering.imports.sheet import TEMPLATE
from workflow.imports.pages import import_page

upload_page = import_page(OrderImporter, then="orders")


@require_safe
def csv_template(request: HttpRequest) -> StreamingHttpResponse:
    OrderImporter.require(signed_in(request))
    return csv_response("orders-template.csv", list(TEMPLATE.values()), [])


@require_safe
def xlsx_template(request: HttpRequest) -> FileResponse:
    OrderImporter.require(signed_in(request))
    response = FileResponse(BytesIO(template.workbook()), as_attachment=True, filename="orders-template.xlsx")
    response["Content-Type"] = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
    return response
