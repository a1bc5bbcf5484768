"""The cells of an open workbook as they stand, unsaved edits included."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

import xlwings as xw

from addin.excel.appearance import merged_filled, number_formats
from addin.excel.platform import CELLS_PER_CALL, Platform
from workbook.cells import Cell, Grid
from workbook.files.limits import HARMLESS_CELLS, Allowance
from workbook.results.layout import Area

_CORNER = Area(0, 0, 3, 3)
_LINES_TO_TELL_STRAYS = 101  # more filled rows or columns than there can be strays

_Counter = Callable[[Area], int]


def read_corner(platform: Platform, sheet: xw.Sheet) -> Grid:
    """Enough of a sheet to tell whether it holds our results."""
    return Grid(sheet.name, platform.cells(sheet, _CORNER))


def read_sheet(platform: Platform, sheet: xw.Sheet, allowance: Allowance) -> Grid:
    """Stray cells, far from all others, are left out as they are from a file."""
    count = _counter(platform, sheet)
    whole = area = _filled_part(count, Area(0, 0, *_used_extent(sheet)))
    if whole.height * whole.width > HARMLESS_CELLS:
        rows, columns = (
            dict(islice(lines(count, whole), _LINES_TO_TELL_STRAYS))
            for lines in (_filled_rows, _filled_columns)
        )
        area = Area(0, 0, *allowance.without_strays(rows, columns))
    beside = Area(0, area.width, area.height, whole.width - area.width)
    below = Area(area.height, 0, whole.height - area.height, whole.width)
    strays = [
        Area(row, column).address
        for part in (beside, below)
        for row, _ in _filled_rows(count, part)
        for column, _ in _filled_columns(count, replace(part, top=row, height=1))
    ]
    return replace(_read(platform, sheet, area, allowance), left_out=strays)


def read_range(platform: Platform, cells: xw.Range) -> Grid:
    """A formula's range. Whole columns are fine: the empty rows below the data are not read."""
    sheet, area = cells.sheet, Area(cells.row - 1, cells.column - 1, *cells.shape)
    if area.height * area.width > CELLS_PER_CALL:
        area = replace(area, height=max(1, min(area.height, _used_extent(sheet)[0] - area.top)))
    return _read(platform, sheet, _filled_part(_counter(platform, sheet), area), Allowance())


def bands(area: Area) -> list[Area]:
    """The area in as few strips of whole rows as one call each can carry."""
    step, end = CELLS_PER_CALL // area.width, area.top + area.height
    tops = range(area.top, end, step)
    return [replace(area, top=top, height=min(step, end - top)) for top in tops]


def _used_extent(sheet: xw.Sheet) -> tuple[int, int]:
    used = sheet.used_range
    height, width = used.shape
    return used.row - 1 + height, used.column - 1 + width


def _counter(platform: Platform, sheet: xw.Sheet) -> _Counter:
    return lambda area: platform.count_values(sheet.range(area.address))


def _filled_part(count: _Counter, area: Area) -> Area:
    """Cut the empty end off a large area: formatting often runs to the last row or column."""
    if area.height * area.width <= CELLS_PER_CALL:
        return area
    last_row, _ = next(_filled_rows(count, area), (area.top, 0))
    last_column, _ = next(_filled_columns(count, area), (area.left, 0))
    return replace(area, height=last_row - area.top + 1, width=last_column - area.left + 1)


def _filled_rows(count: _Counter, area: Area) -> Iterator[tuple[int, int]]:
    """Each row that has values, with their number, from the last row up, by bisection.

    Find would be one call, but it skips filtered rows and changes the analyst's Find dialog.
    """
    if not (area.height and area.width and (values := count(area))):
        return
    if area.height == 1:
        yield area.top, values
        return
    half = area.height // 2
    yield from _filled_rows(count, replace(area, top=area.top + half, height=area.height - half))
    yield from _filled_rows(count, replace(area, height=half))


def _filled_columns(count: _Counter, area: Area) -> Iterator[tuple[int, int]]:
    return _filled_rows(lambda part: count(part.transposed), area.transposed)


def _read(platform: Platform, sheet: xw.Sheet, area: Area, allowance: Allowance) -> Grid:
    area = replace(area, height=max(area.height, 1), width=max(area.width, 1))
    allowance.take(sheet.name, area.height, area.width)
    rows: list[list[Cell]] = []
    for band in bands(area):
        rows += platform.cells(sheet, band)
    formats = number_formats(platform, sheet, area, rows)
    rows = merged_filled(platform, sheet, area, rows)
    return Grid(sheet.name, rows, area.top, area.left, formats=formats)
