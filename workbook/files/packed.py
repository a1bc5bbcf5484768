"""Read the workbooks that are zip archives: .xlsx, .xlsm, .xlsb and .ods.

calamine reads the values fast. But it gives an error cell as a blank, and ends the whole process
when a sheet's rectangle does not fit in memory, so each sheet is surveyed first.
"""

from collections.abc import Iterable
from io import BytesIO
from typing import cast
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from workbook.cells import Cell, Grid
from workbook.files.limits import check_bytes, check_sheet
from workbook.files.merged import fill_down
from workbook.files.ods import survey_ods
from workbook.files.refusals import locked, refusal
from workbook.files.survey import Survey, part_name
from workbook.files.xlsb import survey_xlsb
from workbook.files.xlsx import survey_xlsx

_FORMATS = {
    "xl/workbook.xml": survey_xlsx,
    "xl/workbook.bin": survey_xlsb,
    "content.xml": survey_ods,
}


def read_packed(name: str, content: bytes) -> list[Grid]:
    with ZipFile(BytesIO(content)) as archive:
        check_bytes(name, sum(part.file_size for part in archive.infolist()))
        surveys = _surveys(name, archive)
    grids = []
    with CalamineWorkbook.from_filelike(BytesIO(content)) as book:
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                grids.append(_grid(book.get_sheet_by_name(sheet.name), surveys[sheet.name]))
    return grids


def _surveys(name: str, archive: ZipFile) -> dict[str, Survey]:
    manifest = part_name(archive, "META-INF/manifest.xml")
    if manifest and b"encryption-data" in archive.read(manifest):
        raise locked(name)
    for path, survey_of in _FORMATS.items():
        if part := part_name(archive, path):
            surveys = survey_of(archive, part)
            _check_sizes(surveys.items())
            return surveys
    text = "This file is not a workbook. Unpack it if it is a zip, or save it as .xlsx or CSV."
    raise refusal(name, text)


def _check_sizes(surveys: Iterable[tuple[str, Survey]]) -> None:
    cells = 0
    for name, survey in surveys:
        check_sheet(name, survey.height, survey.width, cells)
        cells += survey.height * survey.width if survey.is_exact else 0


def _grid(sheet: CalamineSheet, survey: Survey) -> Grid:
    rows = cast("list[list[Cell]]", sheet.to_python(skip_empty_area=False))
    for (row, column), error in survey.errors.items():
        rows.extend([] for _ in range(len(rows), row + 1))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = error
    merged = sheet.merged_cell_ranges or ()
    fill_down(
        rows, ((top, bottom, left) for (top, left), (bottom, right) in merged if left == right)
    )
    return Grid(sheet.name, rows)
