"""How large a file may be. Each limit is checked before the memory for it is asked for."""

from workbook.cells import column_letters
from workbook.files.refusals import refusal

MOST_ROWS = 2_000_000
MOST_CELLS = 40_000_000
MOST_BYTES = 2_000_000_000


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
    """A sheet is read as a rectangle, so one value far from the rest makes it huge."""
    cure = (
        f"This sheet has values as far as row {height:,} and column "
        f"{column_letters(max(width - 1, 0))}. Delete any stray cells out there, or copy just "
        "the table to a new workbook."
    )
    check_size(name, height, cells_before + height * width, cure)
