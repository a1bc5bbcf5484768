"""Read a workbook with calamine, after a survey of what calamine does not tell.

calamine reads the values fast. But it gives an error cell as a blank, knows no number formats, and
ends the whole process when a sheet's rectangle does not fit in memory.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from io import BytesIO
from typing import cast

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from qrcore import progress
from workbook.cells import Cell, CellError, Grid
from workbook.files.sheet import Formats, finished

# The codes of the binary formats, .xls and .xlsb.
_ERROR_TEXTS = {
    0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!",
    0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A",
}  # fmt: skip


@dataclass
class Survey:
    """One sheet. `height` and `width` reach as far as its values, but for the strays."""

    errors: dict[tuple[int, int], CellError] = field(default_factory=dict)
    formats: Formats = field(default_factory=lambda: defaultdict(dict))
    strays: list[tuple[int, int]] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        self.height = max(self.height, row + 1)
        self.width = max(self.width, column + 1)

    def holds(self, row: int, column: int) -> bool:
        return row < self.height and column < self.width


def coded_error(code: int) -> CellError:
    return CellError(_ERROR_TEXTS.get(code, "#ERROR!"))


def read_surveyed(content: bytes, surveys: Mapping[str, Survey]) -> list[Grid]:
    grids = []
    with CalamineWorkbook.from_filelike(BytesIO(content)) as book:
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                progress.report(f"Reading {sheet.name}")
                grids.append(_grid(book.get_sheet_by_name(sheet.name), surveys[sheet.name]))
    return grids


def _grid(sheet: CalamineSheet, survey: Survey) -> Grid:
    rows = cast("list[list[Cell]]", sheet.to_python(skip_empty_area=False))
    for (row, column), error in survey.errors.items():
        if survey.holds(row, column):
            rows.extend([] for _ in range(len(rows), row + 1))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = error
    merged = sheet.merged_cell_ranges or ()
    spans = ((top, bottom, left) for (top, left), (bottom, right) in merged if left == right)
    return finished(sheet.name, rows, survey.formats, spans, survey.strays)
