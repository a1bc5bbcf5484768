"""Files to grids of cells."""

import csv
from pathlib import Path

from qrcore.errors import InputError
from workbook.cells import Grid


def read_file(path: Path) -> list[Grid]:
    """Every sheet of a workbook, or the one grid of a text file."""
    if not path.is_file():
        raise InputError(f'There is no file "{path}". Check its name and folder.')
    if path.suffix.lower() in (".csv", ".txt"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            return [Grid(path.name, list(csv.reader(file)))]
    from python_calamine import CalamineWorkbook

    with CalamineWorkbook.from_path(path) as book:
        return [
            Grid(name, book.get_sheet_by_name(name).to_python(skip_empty_area=False))
            for name in book.sheet_names
        ]
