"""A table to a CSV file."""

import csv
from collections.abc import Iterable, Sequence
from io import TextIOWrapper
from typing import BinaryIO

from workbook.cells import Cell

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def write_csv(file: BinaryIO, rows: Iterable[Sequence[Cell]]) -> None:
    """UTF-8 with the mark that Excel needs to see it. Text is quoted and numbers are not."""
    text = TextIOWrapper(file, encoding="utf-8-sig", errors="replace", newline="")
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_inert(cell) for cell in row] for row in rows)
    text.detach()


def _inert(cell: Cell) -> Cell:
    """Excel runs a CSV's =1+1 even in quotes; after an apostrophe it does not."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_STARTS_A_FORMULA) else cell
