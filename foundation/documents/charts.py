"""Bar charts, drawn on the server as SVG. Render one with `parts/chart.html`.

Widths are percentages and heights are pixels, so a chart fills any width while its text keeps its size.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import ceil

PLOT_HEIGHT = 120
LINE = 20  # the room for one line of text
ROW_HEIGHT = 38
MOST_LABELS = 12  # as many as fit side by side on a phone


@dataclass(frozen=True)
class Bar:
    label: str
    value: float | Decimal | None  # None where there is nothing to measure, which is not the same as zero
    text: str  # the value as it is written
    note: str = ""  # such as "41 of 42"
    url: str = ""
    tick: str = ""  # a shorter label, to stand under a column

    @property
    def spoken(self) -> str:
        value = "none" if self.value is None else self.text
        return f"{self.label}: {value}, {self.note}" if self.note else f"{self.label}: {value}"


@dataclass(frozen=True)
class Shape:
    """Where a bar goes."""

    bar: Bar
    x: str
    y: int
    width: str
    height: int
    middle: str = ""
    labelled: bool = True


@dataclass(frozen=True)
class Chart:
    title: str
    category: str  # what each bar stands for, such as "Month"
    bars: Sequence[Bar]
    upright: bool = False  # columns suit a run of days or months; rows suit names
    full: float | None = None  # the value that fills the chart, if not the largest

    @property
    def empty(self) -> bool:
        return all(bar.value is None for bar in self.bars)

    @property
    def crowded(self) -> bool:
        """Whether there is no room to write each column's value above it."""
        return len(self.bars) > MOST_LABELS

    @property
    def peak(self) -> Bar:
        return max(self.bars, key=lambda bar: bar.value or 0)

    @property
    def height(self) -> int:
        return PLOT_HEIGHT + 2 * LINE if self.upright else ROW_HEIGHT * len(self.bars)

    @property
    def baseline(self) -> int:
        return LINE + PLOT_HEIGHT

    @property
    def shapes(self) -> list[Shape]:
        return list(self._columns() if self.upright else self._rows())

    def _shares(self) -> list[float]:
        """Each bar's length, from 0 to 1. A negative value is written, but draws nothing."""
        values = [max(float(bar.value or 0), 0) for bar in self.bars]
        full = max([*values, self.full or 0]) or 1
        return [value / full for value in values]

    def _columns(self) -> Iterator[Shape]:
        slot = 100 / max(len(self.bars), 1)
        width, every = min(slot * 0.7, 12), ceil(len(self.bars) / MOST_LABELS)
        for place, (bar, share) in enumerate(zip(self.bars, self._shares(), strict=True)):
            middle, height = slot * (place + 0.5), ceil(share * PLOT_HEIGHT)
            left, top = _percent(middle - width / 2), self.baseline - height
            yield Shape(bar, left, top, _percent(width), height, _percent(middle), place % every == 0)

    def _rows(self) -> Iterator[Shape]:
        for place, (bar, share) in enumerate(zip(self.bars, self._shares(), strict=True)):
            yield Shape(bar, "0", place * ROW_HEIGHT + LINE, _percent(share * 100), 8)


def _percent(value: float) -> str:
    return f"{value:.2f}%"
