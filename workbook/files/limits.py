"""How large a file may be. Each limit is checked before the memory for it is asked for.

A sheet is read as a rectangle, so one value far from the rest would make it huge. Such stray
cells are left out.
"""

from collections.abc import Mapping

from workbook.cells import column_letters
from workbook.files.refusals import refusal

MOST_ROWS = 2_000_000
MOST_CELLS = 40_000_000
MOST_BYTES = 2_000_000_000

# A rectangle up to this size is read as it is, however empty.
HARMLESS_CELLS = 2_000_000
# Strays are at most this many cells, beyond a gap of this many empty rows or columns.
_MOST_STRAYS, _GAP_IN_ROWS, _GAP_IN_COLUMNS = 100, 1000, 26
# Far cells on more sheets than this are a layout, not slips, and count towards the limit.
_MOST_SHEETS_WITH_STRAYS = 5


def check_bytes(name: str, size: int) -> None:
    if size > MOST_BYTES:
        text = (
            f"The file holds {size / 1e6:,.0f} MB when unpacked, and the limit is "
            f"{MOST_BYTES / 1e6:,.0f} MB. Copy just the table and its history to a new file."
        )
        raise refusal(name, text)


def check_size(name: str, rows: int, cells: int, cure: str) -> None:
    for count, limit, what in ((rows, MOST_ROWS, "rows"), (cells, MOST_CELLS, "cells")):
        if count > limit:
            text = f"The file has more than {limit:,} {what}, which is the limit. {cure}"
            raise refusal(name, text)


def check_sheet(name: str, height: int, width: int, cells_before: int) -> None:
    cure = (
        f"This sheet has values as far as row {height:,} and column "
        f"{column_letters(max(width - 1, 0))}. Delete any stray cells out there, or copy just "
        "the table to a new workbook."
    )
    check_size(name, height, cells_before + height * width, cure)


class Allowance:
    """The cells that the sheets of one workbook have taken between them."""

    def __init__(self) -> None:
        self._cells = self._sheets_with_strays = 0

    def check(self, sheet: str, height: int, width: int, cells: int) -> None:
        """For a sheet that holds only so many cells of its rectangle."""
        check_sheet(sheet, height, width, self._cells + cells - height * width)

    def take(self, sheet: str, height: int, width: int) -> None:
        check_sheet(sheet, height, width, self._cells)
        self._cells += height * width

    def without_strays(
        self, rows: Mapping[int, int], columns: Mapping[int, int]
    ) -> tuple[int, int]:
        """The height and width to read, from the number of values in each row and column."""
        height, width = max(rows, default=-1) + 1, max(columns, default=-1) + 1
        if self._sheets_with_strays >= _MOST_SHEETS_WITH_STRAYS:
            return height, width
        near = _reach(rows, _GAP_IN_ROWS), _reach(columns, _GAP_IN_COLUMNS)
        if 2 * near[0] * near[1] > height * width:
            return height, width
        self._sheets_with_strays += 1
        return near


def _reach(counts: Mapping[int, int], gap: int) -> int:
    """Where the first gap starts that has only a few values beyond it."""
    places = sorted(counts, reverse=True)
    reach, beyond = max(places, default=-1) + 1, 0
    for place, before in zip(places, [*places[1:], -1], strict=False):
        beyond += counts[place]
        if beyond > _MOST_STRAYS:
            break
        if place - before > gap:
            reach = before + 1
    return reach
