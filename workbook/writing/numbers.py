"""A text file's plain numbers as numbers, as Excel would make them on opening it.

This only has to be right for plain cases: what it gives is read back before it is used.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import product

from qrcore.inputs.schema import COLUMNS
from workbook.cells import Cell, Grid, column_letters
from workbook.files import TextGrid
from workbook.reading import Reading
from workbook.results.grouping import sheet_and_cell

# No leading zeros and no more digits than a cell keeps: those are codes.
_NUMBERS = {
    mark: re.compile(
        rf"-?(0|[1-9]\d{{0,14}}|[1-9]\d{{0,2}}([{thousands}]\d{{3}}){{1,4}})([{mark}]\d+([eE][-+]?\d\d?)?)?",
        re.ASCII,
    )
    for mark, thousands in (".,", ",.")
}
_NAMES = {field.heading for field in COLUMNS.values() if field.kind == "text"}
_DECIMAL_COMMA = re.compile(r"-?\d+,(\d\d?|\d{4,})")
_SAMPLED_ROWS = 500


def decimal_marks(grids: Sequence[Grid]) -> Iterator[tuple[str | None, ...]]:
    """A mark for each grid, the likeliest first. None leaves a grid as it is, and comes last."""
    choices = [_marks(grid) for grid in grids]
    yield from product(*choices)
    if any(isinstance(grid, TextGrid) for grid in grids):
        yield (None,) * len(grids)


def _marks(grid: Grid) -> Sequence[str | None]:
    if not isinstance(grid, TextGrid):
        return [None]
    cells = (cell for row in grid.rows[:_SAMPLED_ROWS] for cell in row if isinstance(cell, str))
    return ",." if any(map(_DECIMAL_COMMA.fullmatch, cells)) else ".,"


def with_numbers(grid: Grid, mark: str | None, reading: Reading) -> Sequence[Sequence[Cell]]:
    if mark is None:
        return grid.rows
    is_number = _NUMBERS[mark].fullmatch
    plainly = str.maketrans({mark: ".", "." if mark == "," else ",": None})
    texts = {cell for row in grid.rows for cell in row if isinstance(cell, str)}
    numbers: dict[Cell, Cell] = {t: float(t.translate(plainly)) for t in texts if is_number(t)}
    rows = [[numbers.get(cell, cell) for cell in row] for row in grid.rows]
    for column, first in _name_columns(grid, reading):
        for row, original in zip(rows[first:], grid.rows[first:], strict=True):
            row[column : column + 1] = original[column : column + 1]
    return rows


def _name_columns(grid: Grid, reading: Reading) -> Iterator[tuple[int, int]]:
    """Each column of names, such as 1.10, and the row after its heading."""
    letters = [column_letters(at) for at in range(max(map(len, grid.rows)))]
    for use in reading.columns:
        place = sheet_and_cell(use.where)
        if use.taken_as in _NAMES and place and place[0] == grid.name:
            column = place[1].rstrip("0123456789")
            yield letters.index(column), int(place[1].removeprefix(column))
