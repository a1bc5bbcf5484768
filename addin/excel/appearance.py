"""What cells show beyond their values: merged cells, and number formats that carry meaning.

Excel tells these only of a range that is the same throughout, so ranges are halved until they are.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np
import xlwings as xw

from addin.excel.platform import Platform
from qrcore.arrays import Mask
from workbook.cells import Cell
from workbook.files.merged import fill_down
from workbook.formats import NumberFormat, number_format
from workbook.results.layout import Area

_Answer = TypeVar("_Answer")


def number_formats(
    platform: Platform, sheet: xw.Sheet, area: Area, rows: list[list[Cell]]
) -> dict[int, dict[int, NumberFormat]]:
    """By column and then by row, as a Grid holds them."""
    is_number = np.array([[type(cell) in (int, float) for cell in row] for row in rows])
    formats: dict[int, dict[int, NumberFormat]] = {}
    for part, code in _uniform_parts(
        is_number, lambda part: platform.number_format(_cells(sheet, area, part))
    ):
        if meaning := number_format(code):
            for row, column in np.argwhere(is_number[_slices(part)]).tolist():
                formats.setdefault(part.left + column, {})[part.top + row] = meaning
    return formats


def merged_filled(
    platform: Platform, sheet: xw.Sheet, area: Area, rows: list[list[Cell]]
) -> list[list[Cell]]:
    """The rows, with the value of cells merged down a column in each of them."""
    if not platform.may_have_merged_cells(sheet.range(area.address)):
        return rows
    is_blank = np.array([[cell is None for cell in row] for row in rows])
    is_under_a_value = is_blank & ~np.vstack([is_blank[:1], is_blank[:-1]])

    def is_merged(part: Area) -> bool | None:
        if not platform.may_have_merged_cells(_cells(sheet, area, part)):
            return False
        return True if part.height == part.width == 1 else None

    spans = []
    for part, merged in _uniform_parts(is_under_a_value, is_merged):
        if merged:
            whole = _cells(sheet, area, part).merge_area
            top, (height, width) = whole.row - 1 - area.top, whole.shape
            if width == 1 and top == part.top - 1:
                spans.append((top, top + height - 1, part.left))
    if not spans:
        return rows
    filled: list[list[Cell]] = [["" if cell is None else cell for cell in row] for row in rows]
    fill_down(filled, spans)
    return [[None if cell == "" else cell for cell in row] for row in filled]


def _uniform_parts(
    wanted: Mask, ask: Callable[[Area], _Answer | None]
) -> Iterator[tuple[Area, _Answer]]:
    """Areas that cover the wanted cells, each with its answer. `ask` gives None for a mixed one."""
    waiting = [Area(0, 0, *wanted.shape)]
    while waiting:
        part = _bounding_box(wanted, waiting.pop())
        if part is None:
            continue
        if (answer := ask(part)) is not None:
            yield part, answer
        # Formats mostly go by columns. Where a row is uniform, they go by rows.
        elif part.height > 1 and (part.width == 1 or ask(replace(part, height=1)) is not None):
            waiting += [half.transposed for half in _halves(part.transposed)]
        elif part.width > 1:
            waiting += _halves(part)


def _halves(part: Area) -> list[Area]:
    half = part.width // 2
    return [
        replace(part, width=half),
        replace(part, left=part.left + half, width=part.width - half),
    ]


def _bounding_box(wanted: Mask, part: Area) -> Area | None:
    inside = wanted[_slices(part)]
    rows, columns = (np.flatnonzero(inside.any(axis)).tolist() for axis in (1, 0))
    if not rows:
        return None
    height, width = rows[-1] - rows[0] + 1, columns[-1] - columns[0] + 1
    return Area(part.top + rows[0], part.left + columns[0], height, width)


def _slices(part: Area) -> tuple[slice, slice]:
    return slice(part.top, part.top + part.height), slice(part.left, part.left + part.width)


def _cells(sheet: xw.Sheet, area: Area, part: Area) -> xw.Range:
    """`part` counts from the corner of `area`."""
    return sheet.range(replace(part, top=area.top + part.top, left=area.left + part.left).address)
