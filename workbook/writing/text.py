"""A table to a CSV file."""

import csv
import re
from collections.abc import Iterable, Sequence
from io import TextIOWrapper
from typing import BinaryIO

from workbook.cells import Cell

_STARTS_A_FORMULA = re.compile(r"[\t\r]|\s*[=+@-]")


def write_csv(file: BinaryIO, rows: Iterable[Sequence[Cell]]) -> list[str]:
    """UTF-8 with the mark that Excel needs to see it. Text is quoted and numbers are not.

    Excel runs a CSV's =1+1 even in quotes; after an apostrophe it does not. Gives the texts that
    got one, since an import will take it for part of the name.
    """
    marked: dict[str, str] = {}

    def inert(cell: Cell) -> Cell:
        if isinstance(cell, str) and _STARTS_A_FORMULA.match(cell):
            return marked.setdefault(cell, f"'{cell}")
        return cell

    text = TextIOWrapper(file, encoding="utf-8-sig", errors="replace", newline="")
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(inert, row) for row in rows)
    text.detach()
    return [*marked]
