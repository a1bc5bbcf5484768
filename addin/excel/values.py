"""Excel's values as our cells, and back."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from workbook.cells import Cell, CellError
from workbook.results.layout import Formula

# By the number that VBA's CVErr takes.
ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2043: "#GETTING_DATA",
    2045: "#SPILL!",
    2046: "#CONNECT!",
    2047: "#BLOCKED!",
    2048: "#UNKNOWN!",
    2049: "#FIELD!",
    2050: "#CALC!",
    2051: "#BUSY!",
}

# COM hands over an error as this integer plus its number. A cell's number is always a float.
_COM_ERROR = 0x800A0000 - 2**32


def as_rows(values: Any) -> Sequence[Sequence[Any]]:
    """A single cell arrives bare, and a single row may arrive flat."""
    if not isinstance(values, list | tuple):
        return [[values]]
    return values if values and isinstance(values[0], list | tuple) else [values]


def as_cell(value: Any) -> Cell:
    if type(value) is int and 0 <= value - _COM_ERROR <= 0xFFFF:
        return CellError(ERRORS.get(value - _COM_ERROR, "#ERROR!"))
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, datetime):
        # COM labels every date UTC, in a class of its own.
        return datetime.combine(value.date(), value.time())
    return None if value == "" else value


def exact_cells(typed: Any, plain: Any) -> list[list[Cell]]:
    """Join a range's Value and Value2.

    Only the first tells dates from numbers, but it cuts currency to four decimal places.
    """
    return [
        [as_cell(a if isinstance(a, datetime) else b) for a, b in zip(*rows, strict=True)]
        for rows in zip(as_rows(typed), as_rows(plain), strict=True)
    ]


def as_entry(cell: Cell | Formula, day_zero: date) -> float | str:
    """What to enter so that the cell holds this value.

    Excel parses whatever it is given. After an apostrophe, =1+1, 00123 and 1-2 all stay text.
    """
    if isinstance(cell, int | float):
        return float(cell)
    if isinstance(cell, date):  # as a number, which no time zone can shift
        return float(cell.toordinal() - day_zero.toordinal())
    if isinstance(cell, Formula):
        return cell.text
    return "" if cell in (None, "") else f"'{cell}"
