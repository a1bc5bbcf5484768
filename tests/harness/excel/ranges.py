"""Ranges and their formats."""

from tests.harness.calc import load_uno, struct
from tests.harness.excel import contents
from tests.harness.excel.base import ExcelError, Thing, calc_colour, written_to
from workbook.results.layout import Area

HUNDREDTHS_OF_MM_IN_POINT = 2540 / 72
_CHARACTER = 196  # the width of a digit in Calibri 11, in hundredths of a millimetre
_HORIZONTAL = {-4131: "LEFT", -4108: "CENTER", -4152: "RIGHT"}
_VERTICAL = {-4160: 1, -4108: 2, -4107: 3}
_EDGE_BOTTOM, _INSIDE_HORIZONTAL = 9, 12


class Range(Thing):
    def __init__(self, sheet, cells):
        at = cells.RangeAddress
        height, width = at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1
        super().__init__(
            sheet=sheet, cells=cells, area=Area(at.StartRow, at.StartColumn, height, width), areas=1
        )

    Worksheet = property(lambda self: self.sheet)
    Application = property(lambda self: self.sheet.Application)
    Row = property(lambda self: self.area.top + 1)
    Column = property(lambda self: self.area.left + 1)
    Address = property(lambda self: self.area.address)
    Areas = property(lambda self: Areas(Count=self.areas))
    Rows = EntireRow = property(lambda self: _Lines(lines=self.cells.Rows))
    Columns = EntireColumn = property(lambda self: _Lines(lines=self.cells.Columns))
    Left = property(lambda self: self.cells.Position.X / HUNDREDTHS_OF_MM_IN_POINT)
    Top = property(lambda self: self.cells.Position.Y / HUNDREDTHS_OF_MM_IN_POINT)
    Width = property(lambda self: self.cells.Size.Width / HUNDREDTHS_OF_MM_IN_POINT)
    Height = property(lambda self: self.cells.Size.Height / HUNDREDTHS_OF_MM_IN_POINT)
    Font = property(lambda self: Font(cells=self.cells))
    Interior = property(lambda self: Interior(cells=self.cells))
    WrapText = written_to("IsTextWrapped")
    VerticalAlignment = written_to("VertJustify", _VERTICAL.get)
    HorizontalAlignment = written_to("HoriJustify", lambda value: _justified(_HORIZONTAL[value]))

    @property
    def Value2(self):
        return self._given(contents.plain_values(self._readable()))

    @property
    def Value(self):
        return self._given(contents.typed_values(self._readable(), self.sheet.document))

    @Value.setter
    def Value(self, rows):
        self.sheet.before_change()
        contents.enter(self.cells, rows)

    def _set_number_format(self, code):
        formats = self.sheet.document.NumberFormats
        english = struct("lang.Locale", Language="en", Country="US")
        self.cells.NumberFormat = formats.addNewConverted(code, english, english)

    def _set_column_width(self, characters):
        self.cells.Columns.Width = round(characters * _CHARACTER)

    def _set_row_height(self, points):
        self.cells.Rows.Height = round(points * HUNDREDTHS_OF_MM_IN_POINT)

    NumberFormat = property(None, _set_number_format)
    ColumnWidth = property(None, _set_column_width)
    RowHeight = property(None, _set_row_height)

    def Borders(self, side):
        cells = self.cells
        if side == _EDGE_BOTTOM:
            rows = self.area.height - 1, self.area.height - 1
        elif side == _INSIDE_HORIZONTAL and self.area.height > 1:
            rows = 0, self.area.height - 2
        else:
            raise ExcelError("a single row has no inside border")
        return Border(cells=cells.getCellRangeByPosition(0, rows[0], self.area.width - 1, rows[1]))

    def Clear(self):
        self.sheet.before_change()
        self.sheet.Hyperlinks.links.clear()
        self.sheet.UsedRange.cells.merge(False)
        self.cells.clearContents(0xFFFF & ~128)  # everything but the charts

    def Merge(self, across):
        assert across
        for row in range(self.area.height):
            self.cells.getCellRangeByPosition(0, row, self.area.width - 1, row).merge(True)

    def Select(self):
        if self.sheet.Parent.ActiveSheet.Name != self.sheet.Name:
            raise ExcelError("only a cell of the active sheet can be selected")
        self.sheet.document.CurrentController.select(self.cells)

    def AutoFilter(self, field):
        ranges = self.sheet.filters
        ranges.setByTable(self.cells.RangeAddress)
        ranges.getByTable(self.sheet.Index - 1).AutoFilter = True

    def _readable(self):
        size = self.area.height * self.area.width
        assert size <= 1_500_000, "too much for one Apple event"
        self.Application.cells_read += size
        return self.cells

    @staticmethod
    def _given(rows):
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else tuple(map(tuple, rows))


class _Lines(Thing):
    """Whole rows or columns, which are a Range to Excel."""

    excel_type = "Range"
    Count = property(lambda self: self.lines.Count)
    Hidden = property(None, lambda self, value: setattr(self.lines, "IsVisible", not value))

    def AutoFit(self):
        self.lines.OptimalHeight = True


class Areas(Thing):
    pass


class Font(Thing):
    Name = written_to("CharFontName")
    Size = written_to("CharHeight", float)
    Bold = written_to("CharWeight", lambda bold: 150.0 if bold else 100.0)
    Color = written_to("CharColor", calc_colour)


class Interior(Thing):
    Color = written_to("CellBackColor", calc_colour)


class Border(Thing):
    LineStyle = None
    Color = written_to(
        "BottomBorder",
        lambda colour: struct("table.BorderLine2", Color=calc_colour(colour), LineWidth=26),
    )


def _justified(name):
    return load_uno().Enum("com.sun.star.table.CellHoriJustify", name)
