"""Reads cells from Excel for macOS without ever asking it for a block that holds an error.

Asked for such a block, it may drop the error cells and shift the others, or crash. The text that
cells show is safe to ask for, so that is read first, and the values are read around the errors.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import xlwings as xw
from appscript import k

from addin.excel.values import as_rows, exact_cells
from qrcore.errors import InputError
from workbook.cells import Cell, CellError
from workbook.results.layout import Area

# In any of Excel's languages, as in #N/A, #DIV/0!, #NV and #¿NOMBRE?
_LIKE_AN_ERROR = re.compile(r"#[¡¿]?[^\W\d](?:[^\W\d]|[./ ]|(?<=/)0)*[!?]?")


def read_cells(sheet: xw.Sheet, area: Area) -> list[list[Cell]]:
    shown = as_rows(sheet.api.cells[area.address].string_value.get())
    suspects = {
        (row, column): text
        for row, texts in enumerate(shown)
        for column, text in enumerate(texts)
        if isinstance(text, str) and _LIKE_AN_ERROR.fullmatch(text)
    }
    cells: list[list[Cell]] = [[None] * area.width for _ in range(area.height)]
    # A name can look like an error. One cell is safe to ask for, and settles it for its like.
    meanings = {
        text: _values(sheet, Area(area.top + row, area.left + column))[0][0]
        for text, (row, column) in {text: at for at, text in suspects.items()}.items()
    }
    for (row, column), text in suspects.items():
        cells[row][column] = text if meanings[text] == text else CellError(text)
    for part in _around(area, [*suspects]):
        placed = Area(area.top + part.top, area.left + part.left, part.height, part.width)
        for row, values in enumerate(_values(sheet, placed), part.top):
            cells[row][part.left : part.left + part.width] = values
    return cells


def _around(area: Area, holes: Sequence[tuple[int, int]]) -> Iterator[Area]:
    """Blocks, counted from the area's corner, that cover all of it but the holes."""
    rows_by_column: list[list[int]] = [[] for _ in range(area.width)]
    for row, column in holes:
        rows_by_column[column].append(row)
    left = 0
    for rows, columns in groupby(rows_by_column):
        width, top = len([*columns]), 0
        for end in (*rows, area.height):
            if end > top:
                yield Area(top, left, end - top, width)
            top = end + 1
        left += width


def _values(sheet: xw.Sheet, area: Area) -> list[list[Cell]]:
    cells = sheet.api.cells[area.address]
    typed, plain = as_rows(cells.value.get()), as_rows(cells.value2.get())
    if any([*map(len, rows)] != [area.width] * area.height for rows in (typed, plain)):
        raise InputError(
            f"{sheet.name}!{area.address} has an error cell that Excel cannot hand over. "
            "Widen or unhide the columns there so that it shows, and try again."
        )
    return [[_or_error(cell) for cell in row] for row in exact_cells(typed, plain)]


def _or_error(value: Any) -> Cell:
    return CellError("#ERROR!") if value == k.missing_value else value
