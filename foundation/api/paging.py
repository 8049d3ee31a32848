from typing import Any

from rest_framework.exceptions import NotFound
from rest_framework.pagination import Cursor, CursorPagination
from rest_framework.request import Request

from foundation.errors import Invalid

LIMIT: dict[str, Any] = {"type": "integer", "minimum": 1, "maximum": 200, "default": 50}


class NewestFirst(CursorPagination):
    ordering = "-id"
    page_size = LIMIT["default"]
    page_size_query_param = "limit"
    page_size_query_description = "The most results on a page."
    max_page_size = LIMIT["maximum"]

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        cursor, limit = super().get_schema_operation_parameters(view)
        return [cursor, limit | {"schema": dict(LIMIT)}]

    def get_page_size(self, request: Request) -> int:
        limit = request.query_params.get("limit", str(self.page_size))
        if not (limit.isascii() and limit.isdigit() and len(limit) < 5 and 1 <= int(limit) <= self.max_page_size):
            raise Invalid({"limit": f"Give a whole number from 1 to {self.max_page_size}."})
        return int(limit)

    def decode_cursor(self, request: Request) -> Cursor | None:
        try:
            cursor = super().decode_cursor(request)
            if cursor and cursor.position is not None:
                int(cursor.position)
        except (NotFound, ValueError):
            raise Invalid({"cursor": "Use the `next` or `previous` link of an earlier page."}) from None
        return cursor
