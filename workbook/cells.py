"""Cells as every way in hands them over: from a file, a formula's range or an open workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta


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
    """

    name: str
    rows: Sequence[Sequence[Cell]]
    top: int = 0
    left: int = 0

    def address(self, row: int, column: int) -> str:
        """Where `rows[row][column]` is, as in Components!D7."""
        return f"{self.name}!{column_letters(self.left + column)}{self.top + row + 1}"


def column_letters(index: int) -> str:
    """A for 0, AA for 26."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
