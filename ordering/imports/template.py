"""The empty files that a carrier fills in, and what to put in each column."""

from io import BytesIO

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from foundation.files.tables import MOST_ROWS
from ordering.imports.sheet import TEMPLATE
from ordering.rules.vocabulary import ACTIVITIES, LEVELS, SERVICES, TRUNK_DIRECTIONS

ALWAYS, SWITCHED, OPTIONAL = "Always", "Switched access", "Optional"
_GUIDE = {
    "pon": (ALWAYS, "Your own name for the order, up to 16 characters. Each is used once."),
    "tariff": (ALWAYS, "The state's code or name, like MI."),
    "service": (ALWAYS, "Direct Connect, Tandem Connect or Special access."),
    "level": (OPTIONAL, "DS1 if empty. DS3, or DS0 for special access."),
    "quantity": (OPTIONAL, "How many circuits. 1 if empty."),
    "desired_date": (OPTIONAL, "A business day, like 03/15/2027. The Standard Date if empty."),
    "lata": (ALWAYS, "Three digits."),
    "actl": (ALWAYS, "The CLLI code of your premises."),
    "contact_name": (ALWAYS, "Who deals with the order, from negotiation to billing."),
    "contact_phone": (ALWAYS, "With its area code."),
    "contact_email": (OPTIONAL, "Where the order's notices go."),
    "piu": (SWITCHED, "Percent interstate use, from 0 to 100."),
    "trunk_direction": (SWITCHED, "Originating, Terminating or Two-way."),
    "cic": (SWITCHED, "Your carrier identification code, like 0288."),
    "point_code": (OPTIONAL, "For trunks that use SS7 signaling, like 249-255-101."),
    "b_links": ("First switched order", "Your STP pair and links, where the state's tariff asks for them."),
    "far_end_address": ("Special access", "The street address of the circuit's other end."),
    "premises_address": ("New premises", "The street address of an ACTL that is new to us."),
    "activity": (OPTIONAL, "New service if empty. Change, Move or Disconnect."),
    "circuit_ids": ("Change, move, disconnect", "Circuit IDs, with commas between. They fill the cells left empty."),
    "ckr": (OPTIONAL, "Your own name for the circuit."),
    "project": (OPTIONAL, "A name that ties orders together."),
    "remarks": (OPTIONAL, "Anything that the provider's staff should read."),
}
GUIDE = [(title, *_GUIDE[name]) for name, title in TEMPLATE.items()]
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
