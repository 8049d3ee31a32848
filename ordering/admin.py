from typing import Any

from django.contrib import admin
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from foundation.web.admin import ReadOnlyAdmin
from ordering.models import Order


@admin.register(Order)
class OrderAdmin(ReadOnlyAdmin):
    """Lists orders on the admin's index, and leads to the desk's own pages: no stock form can touch an order."""

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect("admin:orders")

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        if (order_id := Order.id_in(object_id)) is None:
            raise Http404
        return redirect("admin:order", order_id)
