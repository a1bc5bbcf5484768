"""Read .xls workbooks, with xlrd since it tells an error cell from a blank."""

from io import StringIO

import xlrd

from workbook.cells import Cell, Grid
from workbook.files.limits import check_sheet
from workbook.files.merged import fill_down
from workbook.files.refusals import locked
from workbook.files.survey import coded_error

# Excel wraps a newer workbook that has a password in the container of the old format.
_WRAPPED = "EncryptedPackage".encode("utf-16-le")
_CODED = {xlrd.XL_CELL_DATE, xlrd.XL_CELL_BOOLEAN, xlrd.XL_CELL_ERROR}


def read_xls(name: str, content: bytes) -> list[Grid]:
    try:
        # Without a log of its own, xlrd prints its remarks into our output.
        book = xlrd.open_workbook(
            file_contents=content, logfile=StringIO(), ragged_rows=True, formatting_info=True,
            on_demand=True, ignore_workbook_corruption=True,
        )  # fmt: skip
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or _WRAPPED in content:
            raise locked(name) from None
        raise
    grids, cells = [], 0
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        rows = [_row(sheet, row, book.datemode) for row in range(sheet.nrows)]
        check_sheet(sheet.name, sheet.nrows, sheet.ncols, cells)
        cells += sum(map(len, rows))
        merged = sheet.merged_cells
        fill_down(rows, ((top, end - 1, left) for top, end, left, to in merged if to == left + 1))
        grids.append(Grid(sheet.name, rows))
        book.unload_sheet(index)
    return grids


def _row(sheet: xlrd.sheet.Sheet, row: int, date_system: int) -> list[Cell]:
    values, kinds = sheet.row_values(row), sheet.row_types(row)
    if _CODED.isdisjoint(kinds):
        return values
    return [_cell(value, kind, date_system) for value, kind in zip(values, kinds, strict=True)]


def _cell(value: float, kind: int, date_system: int) -> Cell:
    if kind == xlrd.XL_CELL_ERROR:
        return coded_error(int(value))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(value, date_system)
        except OverflowError:
            return value
    return value
