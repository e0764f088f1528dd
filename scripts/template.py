"""Writes data/template.xlsx, the workbook to copy: orders, routings and machines. It needs openpyxl."""

from datetime import date
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

DAYS = "Mon-Fri 06:00-14:00"
SHEETS: dict[str, list[list[str | float | date | None]]] = {
    "Orders": [
        ["Order", "Product", "Quantity", "Due", "Status"],
        ["A-101", "Shaft", 40, date(2026, 3, 2), "open"],
        ["A-102", "Flange", 120, date(2026, 3, 3), "open"],
        ["A-103", "Bracket", 200, date(2026, 3, 3), "open"],
        ["A-104", "Shaft", 60, date(2026, 3, 3), "open"],
        ["A-105", "Flange", 80, date(2026, 3, 2), "done"],
        ["A-106", "Bracket", 90, date(2026, 3, 2), "open"],
        ["A-107", "Flange", 50, date(2026, 3, 4), "open"],
    ],
    "Routings": [
        ["Product", "Step", "Machine", "Setup (min)", "Time per piece (min)"],
        ["Shaft", 10, "Saw", 10, 1.5],
        ["Shaft", 20, "Lathes", 30, 4],
        ["Shaft", 30, "Mill", 20, 2],
        ["Flange", 10, "Saw", 10, 0.5],
        ["Flange", 20, "Lathes", 25, 3],
        ["Flange", 30, "Drill", 15, 1],
        ["Bracket", 10, "Mill", 20, 1.5],
        ["Bracket", 20, "Drill", 15, 0.5],
    ],
    "Machines": [
        ["Machine", "Group", "Hours", "Closed"],
        ["Saw", None, DAYS, None],
        ["Lathe 1", "Lathes", DAYS, None],
        ["Lathe 2", "Lathes", DAYS, date(2026, 3, 3)],
        ["Mill", None, "Mon-Fri 06:00-22:00", None],
        ["Drill", None, DAYS, None],
    ],
}


def main() -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in SHEETS.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for number, cells in enumerate(sheet.columns, 1):
            cells[0].font = Font(bold=True)
            sheet.column_dimensions[get_column_letter(number)].width = 3 + max(len(str(cell.value or "")) for cell in cells)
        sheet.freeze_panes = "A2"
    book.save(Path(__file__).resolve().parents[1] / "data/template.xlsx")


if __name__ == "__main__":
    main()
