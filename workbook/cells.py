"""Cells as every way in hands them over: from a file, a formula's range or an open workbook."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import count

from workbook.formats import NumberFormat


@dataclass(frozen=True)
class CellError:
    """A cell that shows an error such as #N/A. It is never a blank."""

    text: str


# Stands for a formula whose result the file does not hold.
UNCALCULATED = CellError("a formula with no stored result")

# A blank is None or "".
Cell = None | bool | int | float | str | date | datetime | time | timedelta | CellError


@dataclass(frozen=True)
class Grid:
    """A sheet, a text file or a range. Rows may differ in length.

    `top` and `left` count the rows and columns of the sheet that lie before the first cell.
    `formats` holds, by column and then by row as in `rows`, the number formats that carry meaning.
    `left_out` names the stray cells, far from all others, that are not in `rows`.
    """

    name: str
    rows: Sequence[Sequence[Cell]]
    top: int = 0
    left: int = 0
    formats: Mapping[int, Mapping[int, NumberFormat]] = field(default_factory=dict, kw_only=True)
    left_out: Sequence[str] = field(default=(), kw_only=True)

    def format_at(self, row: int, column: int) -> NumberFormat | None:
        return self.formats[column].get(row) if column in self.formats else None

    def address(self, row: int, column: int) -> str:
        """Where `rows[row][column]` is, as in Components!D7."""
        return f"{self.name}!{column_letters(self.left + column)}{self.top + row + 1}"


def column_letters(index: int) -> str:
    """A for 0, AA for 26."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


# Raised when a workbook of ours changes so that an older QR Solve would misread it.
FORMAT_VERSION = 2

# Cell A1 of each of our sheets. It is visible, so that files and open workbooks show it alike.
RESULTS_MARK = f"QR Solve results, format {FORMAT_VERSION}. Solving again replaces this sheet."
TEMPLATE_MARK = f"QR Solve template, format {FORMAT_VERSION}."

_MARK = re.compile(r"QR Solve (results|template), format (\d{1,9})\.")
_CORNER = 3  # a mark is still found after a row or column or two were inserted before it


def is_results(grid: Grid) -> bool:
    """Whether we wrote this sheet as results. Its first three rows and columns are enough."""
    return any(mark[1] == "results" for mark in _marks(grid))


def is_template(grid: Grid) -> bool:
    return any(mark[1] == "template" for mark in _marks(grid))


def format_version(grid: Grid) -> int | None:
    """The format that the sheet is stamped with; None for a sheet of the analyst's own."""
    return next((int(mark[2]) for mark in _marks(grid)), None)


def _marks(grid: Grid) -> Iterator[re.Match[str]]:
    for row in grid.rows[:_CORNER]:
        for cell in row[:_CORNER]:
            if isinstance(cell, str) and (mark := _MARK.match(cell)):
                yield mark


def our_sheet_name(name: str, theirs: Collection[str], ours: Collection[str] = ()) -> str:
    """Summary; or, if the analyst has a sheet of that name, QR Summary, then QR Summary 2.

    A results sheet that already has one of these names keeps it, since formulas may point at it.
    """
    for existing in ours:
        if re.fullmatch(rf"{name}|QR {name}( \d+)?", existing, re.IGNORECASE):
            return existing
    taken = {each.casefold() for each in theirs}
    names = (name if n == 0 else f"QR {name}" if n == 1 else f"QR {name} {n}" for n in count())
    return next(each for each in names if each.casefold() not in taken)
