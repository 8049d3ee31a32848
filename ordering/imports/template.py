"""The empty files that a carrier fills in."""

from io import BytesIO

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from foundation.files.tables import MOST_ROWS
from ordering.imports.sheet import GUIDE, TEMPLATE
from ordering.rules.vocabulary import ACTIVITIES, LEVELS, SERVICES, TRUNK_DIRECTIONS

LISTS = {"service": SERVICES, "level": LEVELS, "trunk_direction": TRUNK_DIRECTIONS, "activity": ACTIVITIES}
# Every other column is text, so that Excel keeps leading zeros.
FORMATS = {"desired_date": "mm/dd/yyyy", "quantity": "General", "piu": "General"}


def workbook() -> bytes:
    book = Workbook()
    orders, guide = book.worksheets[0], book.create_sheet("Guide")
    orders.title = "Orders"
    orders.append(list(TEMPLATE.values()))
    for number, (name, title) in enumerate(TEMPLATE.items(), 1):
        letter = get_column_letter(number)
        column = orders.column_dimensions[letter]
        column.width, column.number_format = max(len(title) + 3, 16), FORMATS.get(name, "@")
        if name in LISTS:
            choices = DataValidation(type="list", formula1=f'"{",".join(LISTS[name].values())}"', allow_blank=True)
            choices.add(f"{letter}2:{letter}{MOST_ROWS + 1}")
            orders.add_data_validation(choices)
    for row in [("Column", "Needed", "What to write"), *GUIDE]:
        guide.append(row)
    for letter, width in zip("ABC", (24, 26, 80), strict=True):
        guide.column_dimensions[letter].width = width
    for sheet in (orders, guide):
        sheet.freeze_panes = "A2"
        for cell in sheet[1]:
            cell.font = Font(bold=True)
    book.save(file := BytesIO())
    return file.getvalue()
