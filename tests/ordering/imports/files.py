"""Files as spreadsheets save them."""

import csv
from io import BytesIO, StringIO

from openpyxl import Workbook


def as_csv(rows, delimiter=",", encoding="utf-8"):
    csv.writer(text := StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows, formats=None, **other_sheets):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for address, number_format in (formats or {}).items():
        book.active[address].number_format = number_format
    for name, other_rows in other_sheets.items():
        sheet = book.create_sheet(name, 0)
        for row in other_rows:
            sheet.append(row)
    book.save(file := BytesIO())
    return file.getvalue()


def grid(*records):
    """A header and rows, from dicts that need not have the same keys."""
    names = list(dict.fromkeys(name for record in records for name in record))
    return [names, *([record.get(name, "") for name in names] for record in records)]


def orders_csv(*records):
    return as_csv(grid(*records))
