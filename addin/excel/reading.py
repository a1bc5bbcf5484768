"""The cells of an open workbook as they stand, unsaved edits included."""

from bisect import bisect_left
from dataclasses import replace

import xlwings as xw

from addin.excel.appearance import merged_filled, number_formats
from addin.excel.platform import CELLS_PER_CALL, Platform
from workbook.cells import Cell, Grid
from workbook.files.limits import check_sheet
from workbook.results.layout import Area

_CORNER = Area(0, 0, 3, 3)


def read_corner(platform: Platform, sheet: xw.Sheet) -> Grid:
    """Enough of a sheet to tell whether it holds our results."""
    return Grid(sheet.name, platform.cells(sheet, _CORNER))


def read_sheet(platform: Platform, sheet: xw.Sheet) -> Grid:
    bottom, right = _used_extent(sheet)
    return _read(platform, sheet, _filled_part(platform, sheet, Area(0, 0, bottom, right)))


def read_range(platform: Platform, cells: xw.Range) -> Grid:
    """A formula's range. Whole columns are fine: the empty rows below the data are not read."""
    sheet, area = cells.sheet, Area(cells.row - 1, cells.column - 1, *cells.shape)
    if area.height * area.width > CELLS_PER_CALL:
        area = replace(area, height=max(1, min(area.height, _used_extent(sheet)[0] - area.top)))
    return _read(platform, sheet, _filled_part(platform, sheet, area))


def bands(area: Area) -> list[Area]:
    """The area in as few strips of whole rows as one call each can carry."""
    step, end = CELLS_PER_CALL // area.width, area.top + area.height
    tops = range(area.top, end, step)
    return [replace(area, top=top, height=min(step, end - top)) for top in tops]


def _used_extent(sheet: xw.Sheet) -> tuple[int, int]:
    used = sheet.used_range
    height, width = used.shape
    return used.row - 1 + height, used.column - 1 + width


def _filled_part(platform: Platform, sheet: xw.Sheet, area: Area) -> Area:
    """Cut the empty end off a large area: formatting often runs to the last row or column.

    Find would be one call, but it skips filtered rows and changes the analyst's Find dialog.
    """
    if area.height * area.width <= CELLS_PER_CALL:
        return area

    def is_empty_past(rows: int, columns: int) -> bool:
        rest = Area(area.top + rows, area.left + columns, area.height - rows, area.width - columns)
        return platform.is_empty(sheet.range(rest.address))

    height = bisect_left(range(area.height), True, lo=1, key=lambda rows: is_empty_past(rows, 0))
    width = bisect_left(range(area.width), True, lo=1, key=lambda past: is_empty_past(0, past))
    return replace(area, height=height, width=width)


def _read(platform: Platform, sheet: xw.Sheet, area: Area) -> Grid:
    check_sheet(sheet.name, area.height, area.width, cells_before=0)
    rows: list[list[Cell]] = []
    for band in bands(area):
        rows += platform.cells(sheet, band)
    formats = number_formats(platform, sheet, area, rows)
    rows = merged_filled(platform, sheet, area, rows)
    return Grid(sheet.name, rows, area.top, area.left, formats=formats)
