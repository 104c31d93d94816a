"""Writes ward.xlsx: a ward's staff, demand and wishes for four weeks. See docs/ward.md."""

import sys
from datetime import date, timedelta
from pathlib import Path

from openpyxl import Workbook
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

WORKBOOK = Path(__file__).with_name("ward.xlsx")
DAYS = [date(2027, 3, 1) + timedelta(k) for k in range(28)]
COLUMNS = ["Name", "Skills", "Min shifts", "Max shifts", "Max nights", "Last shift"]
STAFF = [
    ["Nurse A", "Senior, IV", 17, 19, 8, "early"],
    ["Nurse B", "Senior, IV", 17, 19, 8, "night"],
    ["Nurse C", "Senior", 17, 19, 8, "off"],
    ["Nurse D", "Senior", 17, 19, 8, "late"],
    ["Nurse E", "IV", 17, 19, 6, "night"],
    ["Nurse F", "IV", 17, 19, 6, "off"],
    ["Nurse G", "IV", 17, 19, 6, "early"],
    ["Nurse H", None, 17, 19, 6, "late"],
    ["Nurse I", None, 17, 19, 6, "off"],
    ["Nurse J", "IV", 11, 13, 0, "early"],
    ["Nurse K", "Trainee", 17, 19, 3, "off"],
    ["Nurse L", "Trainee", 11, 13, 3, "off"],
]
# What is settled already, by the day of the month.
FIXED = {
    "Nurse C": dict.fromkeys(range(8, 13), "leave"),
    "Nurse F": dict.fromkeys(range(8, 13), "leave"),
    "Nurse G": dict.fromkeys(range(22, 27), "leave"),
    "Nurse H": dict.fromkeys(range(10, 13), "leave"),
    "Nurse J": dict.fromkeys(range(3, 29, 7), "off") | {21: "late"},
    "Nurse K": dict.fromkeys(range(2, 29, 7), "early/late"),
}
DEMAND = [
    ["Day", "Shift", "Who", "Wanted", "Under", "Notes"],
    ["all", "early", None, "2-4", None, "The safe minimum"],
    ["Mon-Fri", "early", None, 3, 20, "Preferred"],
    ["all", "late", None, "2-3"],
    ["all", "night", None, "2-2"],
    ["all", "night", "Senior", 1],
    ["all", "early/late", "Senior", 1, 50, "In charge by day"],
    ["Mon-Fri", "early", "IV", 1, None, "The drug round"],
    ["all", "late", "Trainee", "0-1", None, "Never both"],
    [DAYS[9], "early", None, 4, 20, "Audit"],
]
WISHES = [
    ["Name", "Day", "Wish", "Price", "Reason"],
    ["Nurse A", "13 to 14 March", "off", 30, "A wedding"],
    ["Nurse B", "Wed", "not night", 5, "An evening class"],
    ["Nurse B", "13 to 14 March", "off", 10],
    ["Nurse D", "12 to 14 March", "off", 10],
    ["Nurse E", "weekend", "not night", 2],
    ["Nurse G", DAYS[9], "off", 25, "An exam"],
    ["Nurse I", "Mon-Fri", "not late", 2, "The school run"],
    ["Nurse J", DAYS[19], "off", 30],
    ["Nurse L", DAYS[18], "early", 5],
]
COLOURS = {
    "early": "FFF2CC",
    "late": "D9EAD3",
    "night": "C9DAF8",
    "leave": "E0E0E0",
    "sick": "F4CCCC",
}
BOLD = Font("Calibri", 11, bold=True)


def add_roster(sheet: Worksheet) -> None:
    sheet.append(["Ward 4, March 2027"])
    sheet.append([*COLUMNS, *DAYS])
    for person in STAFF:
        sheet.append([*person, *(FIXED.get(person[0], {}).get(day.day) for day in DAYS)])
    letters = [get_column_letter(len(COLUMNS) + 1 + k) for k in range(len(DAYS))]
    last = sheet.max_row
    sheet.append([])
    for shift in ("early", "late", "night"):
        counts = [f'=COUNTIF({c}3:{c}{last},"{shift}")' for c in letters]
        sheet.append([f"On {shift}", *[None] * (len(COLUMNS) - 1), *counts])

    cells = f"{letters[0]}3:{letters[-1]}{last}"
    sheet.add_data_validation(DataValidation("list", f'"off,{",".join(COLOURS)}"', sqref=cells))
    for shift, colour in COLOURS.items():
        fill = PatternFill(bgColor=colour)
        sheet.conditional_formatting.add(cells, CellIsRule("equal", [f'"{shift}"'], fill=fill))
    for row in sheet.iter_rows(min_row=2, min_col=3):
        for cell in row:
            cell.alignment = Alignment("center", wrap_text=True)
    for cell in (sheet["A1"], *sheet[2]):
        cell.font = BOLD
    for letter in "CDEF":
        sheet.column_dimensions[letter].width = 8
    for letter in letters:
        sheet.column_dimensions[letter].width = 8.5
        sheet[f"{letter}2"].number_format = "ddd d"
    sheet.freeze_panes = "B3"
    sheet.page_setup.orientation = "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def add_table(sheet: Worksheet, rows: list[list[object]]) -> None:
    for row in rows:
        sheet.append(row)
    for column in sheet.columns:
        column[0].font = BOLD
        width = max(len(str(cell.value)) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = width + 3
        for cell in column:
            cell.alignment = Alignment("left")


def main(path: str | Path = WORKBOOK) -> None:
    book = Workbook()
    book.remove(book.active)
    add_roster(book.create_sheet("Roster"))
    add_table(book.create_sheet("Demand"), DEMAND)
    add_table(book.create_sheet("Wishes"), WISHES)
    book.save(path)


if __name__ == "__main__":
    main(*sys.argv[1:])
