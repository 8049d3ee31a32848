from typing import Any

from django import forms
from django_filters import rest_framework as filters

from foundation.forms import Day, Line


class DayFilter(filters.DateFilter):
    field_class = Day


class IdFilter(filters.NumberFilter):
    field_class = forms.IntegerField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, min_value=1, max_value=10**18, **kwargs)


class LineFilter(filters.CharFilter):
    field_class = Line


class CodeFilter(LineFilter):
    """For a code, which is stored in capitals."""

    def filter(self, rows: Any, code: str) -> Any:
        return super().filter(rows, code and code.upper())
