"""Holds the sheets that a button drew against those that the command line wrote."""

import openpyxl
import pytest

from tests.harness.excel.ranges import CHARACTER, overlap
from workbook.results.layout import Area

_LOOKS = (
    *("BottomBorder", "CellBackColor", "CharColor", "CharFontName", "CharHeight", "CharWeight"),
    *("HoriJustify", "IsTextWrapped", "NumberFormat", "VertJustify"),
)


def assert_same_sheets(drawn, written, file, names):
    """`written` is `file`, open in Calc. Widths come from the file, as Calc's depend on fonts."""
    saved = openpyxl.load_workbook(file)
    for name in names:
        assert _looks(drawn, name) == _looks(written, name), name
        assert frame(drawn, name) == frame(written, name)
        assert hidden(drawn, name) == hidden(written, name)
        assert drop_downs(drawn, name) == {
            str(rule.sqref): ("=" + rule.formula1.lstrip("="), bool(rule.showErrorMessage))
            for rule in saved[name].data_validations.dataValidation
        }
        columns = saved[name].column_dimensions.values()
        widths = [each.width for each in columns for _ in range(each.min, each.max + 1)][:3]
        assert _widths(drawn, name)[: len(widths)] == pytest.approx(widths, rel=0.1)


def frame(book, name):
    """The frozen rows and columns, whether there is a filter, and the number of charts."""
    workbook = book.excel.book
    sheet, view = workbook.Sheets(name), workbook.view
    sheet.Activate()
    panes = workbook.window.panes.get(name) or (view.SplitRow, view.SplitColumn)
    return panes, sheet.AutoFilterMode, sheet.ChartObjects().Count


def hidden(book, name):
    """The rows and the columns that are hidden, counted from 0."""
    used = book.excel.book.Sheets(name).UsedRange
    shown = used.cells.queryVisibleCells().RangeAddresses
    rows = {row for each in shown for row in range(each.StartRow, each.EndRow + 1)}
    columns = {at for each in shown for at in range(each.StartColumn, each.EndColumn + 1)}
    return {*range(used.area.height)} - rows, {*range(used.area.width)} - columns


def drop_downs(book, name):
    return book.excel.book.Sheets(name).drop_downs


def charts(book, name):
    return [each.Chart for each in book.excel.book.Sheets(name).ChartObjects()]


def _looks(book, name):
    """Of each cell that holds something: what it shows, and how."""
    sheet, rows = book.excel.book.Sheets(name), book.rows(name)
    found, whole = {}, Area(0, 0, len(rows), len(rows[0]))
    for cells, areas in sheet.alike():
        rule, *style, key, vertical = cells.getPropertyValues(_LOOKS)
        look = rule.Color, style, book.excel.book.format_of(key).code, vertical
        for part in filter(None, (overlap(each, whole) for each in areas)):
            found |= {
                Area(row, at).address: (rows[row][at], look)
                for row in range(part.top, part.top + part.height)
                for at in range(part.left, part.left + part.width)
                if rows[row][at] is not None
            }
    assert len(found) == sum(cell is not None for row in rows for cell in row)
    sheet.forget()
    return found | {"merged": sheet.merged_areas()}


def _widths(book, name):
    """In characters."""
    columns = book.painted(name).getCellRangeByName("A1:C1").Columns
    return [each.Width / CHARACTER for each in columns]
