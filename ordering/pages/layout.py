"""How an ASR's fields are grouped on a page."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms

from foundation.templatetags.formats import day
from ordering.forms.asr import ASR_FIELDS, INDUSTRY_CODES
from ordering.models import Order
from ordering.rules.asr import CONTACT_FIELDS

GROUPS = {
    "Service": ("ccna", "tariff", "pon", "activity", "service", "level", "quantity", "desired_date"),
    "Premises": ("lata", "actl", "premises_address", "secloc", "far_end_address"),
    "Trunks": ("piu", "trunk_direction", "traffic_type", "cic", "point_code", "b_links"),
    "Design": ("nc", "nci", "secnci", "optional_features"),
    "Meet-point billing": ("meet_point_carriers", "billing_percent"),
    "Contacts": CONTACT_FIELDS,
    "Billing and references": ("acna", "billing_name", "billing_address", "ckr", "project", "rpon", "remarks"),
}


def grouped(form: forms.Form) -> list[tuple[str, list[tuple[forms.BoundField, str]]]]:
    """A form's fields under their headings, each with its industry code. Fields of no group come first."""
    placed = {name for names in GROUPS.values() for name in names} if "pon" in form.fields else set()
    groups = {"": [name for name in form.fields if name not in placed], **(GROUPS if placed else {})}
    return [
        (title, [(form[name], INDUSTRY_CODES.get(name, "") if title else "") for name in names if name in form.fields])
        for title, names in groups.items()
        if any(name in form.fields for name in names)
    ]


def shown(name: str, value: Any) -> str:
    """A field's value in words."""
    if name == "desired_date" and value:
        return day(value if isinstance(value, date) else date.fromisoformat(value))
    if value in (None, ""):
        return ""
    return str(dict(getattr(ASR_FIELDS[name], "choices", ())).get(value, value))


def content_of(order: Order) -> Iterator[tuple[str, list[tuple[str, str, str]]]]:
    """The filled fields of an order under their headings, as label, industry code and value."""
    content = order.content()
    for title, names in GROUPS.items():
        rows = [
            (str(ASR_FIELDS[name].label), INDUSTRY_CODES.get(name, ""), text)
            for name in names
            if name in content and (text := shown(name, content[name]))
        ]
        if rows:
            yield title, rows
