"""Printing a `Printout` on US Letter."""

from datetime import UTC, datetime, time
from pathlib import Path

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from fpdf import FPDF, FontFace

from foundation.documents.printout import Printout, Section, Table
from foundation.values.dates import spoken

FONTS = Path(__file__).parent / "fonts"
INK, MUTED, BRAND, RULE = (23, 35, 43), (83, 97, 107), (15, 102, 116), (205, 212, 217)
MARGIN, LINE = 54, 12.5
BOLD, QUIET = FontFace(emphasis="BOLD"), FontFace(color=MUTED)
# A table's row cannot break across pages, so a longer cell continues in the next row.
LONGEST_CELL = 600


def pdf_response(printout: Printout, filename: str) -> HttpResponse:
    response = HttpResponse(render(printout), content_type="application/pdf")
    response["Content-Disposition"] = content_disposition_header(as_attachment=False, filename=filename) or ""
    return response


def render(printout: Printout) -> bytes:
    sheet = _Sheet(printout)
    sheet.letterhead()
    for section in printout.sections:
        sheet.print_section(section)
    return bytes(sheet.output())


class _Sheet(FPDF):
    def __init__(self, printout: Printout) -> None:
        super().__init__(unit="pt", format="letter")
        self.printout = printout
        self.add_font("text", fname=FONTS / "DejaVuSans.ttf")
        self.add_font("text", "B", FONTS / "DejaVuSans-Bold.ttf")
        self.glyphs = set.intersection(*(set(font.cmap) for font in self.fonts.values()))  # type: ignore[union-attr]
        # The date of issue, not of printing, so that every download is the same file.
        self.set_creation_date(datetime.combine(printout.issued, time(12), UTC))
        self.set_title(f"{printout.title} {printout.reference}")
        self.set_lang("en-US")
        self.set_margins(MARGIN, MARGIN)
        self.set_auto_page_break(True, MARGIN + 14)
        # A typed "{nb}" must stay text, so the page count has a marker that cannot be typed.
        self.alias_nb_pages("\x01\x01")
        self.c_margin = 0
        self.set_draw_color(*RULE)
        self.add_page()

    def printable(self, text: str) -> str:
        return "".join(char if char == "\n" or ord(char) in self.glyphs else "\ufffd" for char in text.expandtabs(1))

    def style(self, size: float = 8.5, color: tuple[int, int, int] = INK, *, bold: bool = False) -> None:
        self.set_font("text", "B" if bold else "", size)
        self.set_text_color(*color)

    def paragraph(self, text: str, width: float = 0, height: float = LINE, align: str = "LEFT") -> None:
        self.multi_cell(width, height, self.printable(text), align=align, new_x="LEFT", new_y="NEXT")

    def footer(self) -> None:
        self.set_y(-MARGIN)
        self.style(7, MUTED)
        self.paragraph(f"{self.printout.reference} · {self.printout.footer}", self.epw - 80, 9)
        self.set_xy(self.w - MARGIN - 60, -MARGIN)
        self.cell(60, 9, f"Page {self.page_no()} of \x01\x01")

    def letterhead(self) -> None:
        self.style(18, BRAND, bold=True)
        self.paragraph(self.printout.title, height=24)
        self.style(9.5, MUTED)
        self.paragraph(f"{self.printout.reference} · {spoken(self.printout.issued)}", height=16)
        top, bottom, half = self.y + 14, 0.0, self.epw / 2
        for column, (label, lines) in enumerate([("To", self.printout.addressee), ("From", self.printout.sender)]):
            self.set_xy(MARGIN + column * half, top)
            self.style(7.5, MUTED)
            self.paragraph(label, half - 16)
            for number, line in enumerate(lines):
                self.style(9, bold=number == 0)
                self.paragraph(line, half - 16)
            bottom = max(bottom, self.y)
        self.set_xy(MARGIN, bottom)

    def print_section(self, section: Section) -> None:
        self.ln(16)
        if self.will_page_break(5 * LINE):
            self.add_page()
        if section.heading:
            self.style(10.5, bold=True)
            self.paragraph(section.heading, height=18)
        self.style()
        if section.facts:
            self._facts(section.facts)
        if section.table:
            self._table(section.table)
        if section.text:
            self.ln(4 if section.facts or section.table else 0)
            self.paragraph(section.text)

    def _facts(self, facts: list[tuple[str, str]]) -> None:
        layout = {"col_widths": (1, 2), "line_height": LINE, "text_align": "LEFT", "v_align": "TOP"}
        with self.table(borders_layout="NONE", first_row_as_headings=False, padding=(1, 8, 1, 0), **layout) as table:
            for fact in facts:
                for label, value in self._pieces(list(fact)):
                    row = table.row()
                    row.cell(label, style=QUIET)
                    row.cell(value)

    def _table(self, content: Table) -> None:
        align = ["LEFT"] * (len(content.columns) - 1) + ["RIGHT" if content.amounts else "LEFT"]
        layout = {"col_widths": content.widths, "line_height": LINE - 1, "text_align": align, "v_align": "TOP"}
        with self.table(
            borders_layout="HORIZONTAL_LINES", headings_style=QUIET, padding=(4, 6, 4, 0), **layout
        ) as table:
            table.row(content.columns)
            for cells in content.rows:
                for piece in self._pieces(cells):
                    table.row(piece)
            if content.total:
                row = table.row(style=BOLD)
                row.cell(content.total[0], colspan=len(content.columns) - 1)
                row.cell(content.total[1], align="RIGHT")

    def _pieces(self, cells: list[str]) -> list[list[str]]:
        columns = [_split(self.printable(text)) for text in cells]
        return [[parts[n] if n < len(parts) else "" for parts in columns] for n in range(max(map(len, columns)))]


def _split(text: str) -> list[str]:
    lines = text.split("\n")
    blocks = ["\n".join(lines[start : start + 12]) for start in range(0, len(lines), 12)]
    return [
        block[start : start + LONGEST_CELL] for block in blocks for start in range(0, len(block) or 1, LONGEST_CELL)
    ]
