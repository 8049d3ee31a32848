"""Filters available in every template."""

from datetime import date
from decimal import Decimal

from django import template

from foundation.values import money

register = template.Library()


@register.filter
def dollars(amount: Decimal | None) -> str:
    return "" if amount is None else money.dollars(amount)


@register.filter
def day(value: date | None) -> str:
    """As in "Thu 11 Mar 2027"; a dash where there is no date."""
    return f"{value:%a} {value.day} {value:%b %Y}" if value else "–"
