from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

CENT = Decimal("0.01")
ZERO = Decimal("0.00")
LARGEST_AMOUNT = Decimal("99999999.99")


def to_cents(amount: Decimal) -> Decimal:
    """Round to the cent, halves away from zero."""
    return amount.quantize(CENT, ROUND_HALF_UP)


def exact_cents(amount: Fraction) -> Decimal:
    """The same, for an amount that no decimal can hold."""
    cents = int(abs(amount) * 100 + Fraction(1, 2))
    return (cents if amount >= 0 else -cents) * CENT


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)


def dollars(amount: Decimal) -> str:
    return f"{'−' if amount < 0 else ''}${abs(amount):,.2f}"


def shares(amount: Decimal, count: int) -> list[Decimal]:
    """Equal parts that add up exactly: the first few carry the odd cents."""
    each, odd = divmod(int(amount / CENT), count)
    return [(each + (part < odd)) * CENT for part in range(count)]
