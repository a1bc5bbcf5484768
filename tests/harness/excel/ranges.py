"""Ranges and their formats."""

from dataclasses import replace

from tests.harness.calc import load_uno, struct
from tests.harness.excel import contents
from tests.harness.excel.base import ExcelError, OfRange, Thing, calc_colour, written_to

HUNDREDTHS_OF_MM_IN_POINT = 2540 / 72
CHARACTER = 196  # the width of a digit in Calibri 11, in hundredths of a millimetre
_HORIZONTAL = {-4131: "LEFT", -4108: "CENTER", -4152: "RIGHT"}
_VERTICAL = {-4160: 1, -4108: 2, -4107: 3}
_EDGE_BOTTOM, _INSIDE_HORIZONTAL = 9, 12
_LIST = 3


class Range(Thing):
    def __init__(self, sheet, area):
        super().__init__(sheet=sheet, area=area, areas=1)

    cells = property(lambda self: self.sheet.cursor_on(self.area))
    Worksheet = property(lambda self: self.sheet)
    Application = property(lambda self: self.sheet.Application)
    Row = property(lambda self: self.area.top + 1)
    Column = property(lambda self: self.area.left + 1)
    Address = property(lambda self: self.area.address)
    Areas = property(lambda self: Areas(Count=self.areas))
    Rows = EntireRow = property(
        lambda self: _Lines(range=self, kind="Rows", Count=self.area.height)
    )
    Columns = EntireColumn = property(
        lambda self: _Lines(range=self, kind="Columns", Count=self.area.width)
    )
    Left = property(lambda self: self.cells.Position.X / HUNDREDTHS_OF_MM_IN_POINT)
    Top = property(lambda self: self.cells.Position.Y / HUNDREDTHS_OF_MM_IN_POINT)
    Width = property(lambda self: self.cells.Size.Width / HUNDREDTHS_OF_MM_IN_POINT)
    Height = property(lambda self: self.cells.Size.Height / HUNDREDTHS_OF_MM_IN_POINT)
    Font = property(lambda self: Font(range=self))
    Interior = property(lambda self: Interior(range=self))
    Validation = property(lambda self: Validation(range=self))
    WrapText = written_to("IsTextWrapped")
    VerticalAlignment = written_to("VertJustify", _VERTICAL.get)
    HorizontalAlignment = written_to("HoriJustify", lambda value: _justified(_HORIZONTAL[value]))

    @property
    def Value2(self):
        return self._given(contents.plain_values(self._readable().cells))

    @property
    def Value(self):
        return self._given(contents.typed_values(self._readable()))

    @Value.setter
    def Value(self, rows):
        self.sheet.before_change()
        contents.enter(self, rows)

    Formula = property(None, Value.fset)

    @property
    def MergeCells(self):
        """None for a range of which some cells are merged."""
        met = [part for each in self.sheet.merged_areas() if (part := overlap(each, self.area))]
        covered = sum(part.height * part.width for part in met)
        return covered == self.area.height * self.area.width or (None if met else False)

    @property
    def MergeArea(self):
        assert self.area.height == self.area.width == 1
        met = (each for each in self.sheet.merged_areas() if overlap(each, self.area))
        return Range(self.sheet, next(met, self.area))

    def _number_format(self):
        """None if the cells differ."""
        codes = {found.code for _, found in self.sheet.formats_in(self.area)}
        return codes.pop() if len(codes) == 1 else None

    def _set_number_format(self, code):
        self.sheet.before_change()
        key = self.sheet.Parent.format_key
        self.paint(lambda cells: cells.setPropertyValue("NumberFormat", key(code)))

    def _set_column_width(self, characters):
        width = round(characters * CHARACTER)
        self.paint(lambda cells: setattr(cells.Columns, "Width", width))

    def _set_row_height(self, points):
        height = round(points * HUNDREDTHS_OF_MM_IN_POINT)
        self.paint(lambda cells: setattr(cells.Rows, "Height", height))

    NumberFormat = property(_number_format, _set_number_format)
    ColumnWidth = property(None, _set_column_width)
    RowHeight = property(None, _set_row_height)

    def Borders(self, side):
        area = self.area
        if side == _EDGE_BOTTOM:
            rows = replace(area, top=area.top + area.height - 1, height=1)
        elif side == _INSIDE_HORIZONTAL and area.height > 1:
            rows = replace(area, height=area.height - 1)
        else:
            raise ExcelError("a single row has no inside border")
        return Border(range=Range(self.sheet, rows))

    def Clear(self):
        self.sheet.before_change()
        self.sheet.Hyperlinks.links.clear()
        self.sheet.drop_downs.clear()
        self.sheet.unpainted.clear()
        self.sheet.UsedRange.cells.merge(False)
        self.cells.clearContents(0xFFFF & ~128)  # everything but the charts

    def Merge(self, across):
        assert across
        for row in range(self.area.top, self.area.top + self.area.height):
            self.sheet.cursor_on(replace(self.area, top=row, height=1)).merge(True)

    def Select(self):
        if self.sheet.Parent.ActiveSheet.Name != self.sheet.Name:
            raise ExcelError("only a cell of the active sheet can be selected")

    def AutoFilter(self, field):
        ranges = self.sheet.filters
        ranges.setByTable(self.cells.RangeAddress)
        ranges.getByTable(self.sheet.Index - 1).AutoFilter = True

    def paint(self, change):
        self.sheet.unpainted.append((self.area, change))

    def _readable(self):
        size = self.area.height * self.area.width
        assert size <= 1_500_000, "too much for one Apple event"
        self.Application.cells_read += size
        return self

    @staticmethod
    def _given(rows):
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else tuple(map(tuple, rows))


class _Lines(Thing):
    """Whole rows or columns, which are a Range to Excel."""

    excel_type = "Range"
    lines = property(lambda self: getattr(self.range.cells, self.kind))
    Hidden = property(None, lambda self, value: setattr(self.lines, "IsVisible", not value))

    def AutoFit(self):
        self.range.paint(lambda cells: setattr(cells.Rows, "OptimalHeight", True))


class Areas(Thing):
    pass


class Validation(Thing):
    """Recorded only, as the choices and whether other entries are refused."""

    rules = property(lambda self: self.range.sheet.drop_downs)

    def Add(self, kind, _alert=1, _operator=1, formula=None):
        assert kind == _LIST
        if self.range.Application.uses_r1c1:
            raise ExcelError("the formula is not in the style of reference that is in use")
        if self.range.Address in self.rules:
            raise ExcelError("the cells have a rule already")
        self.rules[self.range.Address] = formula, True

    def Delete(self):
        self.rules.pop(self.range.Address, None)

    def _refuse_others(self, refused):
        self.rules[self.range.Address] = self.rules[self.range.Address][0], refused

    ShowError = property(None, _refuse_others)


class Font(OfRange):
    Name = written_to("CharFontName")
    Size = written_to("CharHeight", float)
    Bold = written_to("CharWeight", lambda bold: 150.0 if bold else 100.0)
    Color = written_to("CharColor", calc_colour)


class Interior(OfRange):
    Color = written_to("CellBackColor", calc_colour)


class Border(OfRange):
    LineStyle = None
    Color = written_to(
        "BottomBorder",
        lambda colour: struct("table.BorderLine2", Color=calc_colour(colour), LineWidth=26),
    )


def _justified(name):
    return load_uno().Enum("com.sun.star.table.CellHoriJustify", name)


def overlap(one, other):
    """The cells that both areas hold, if any."""
    top, left = max(one.top, other.top), max(one.left, other.left)
    height = min(one.top + one.height, other.top + other.height) - top
    width = min(one.left + one.width, other.left + other.width) - left
    return (
        replace(one, top=top, left=left, height=height, width=width)
        if min(height, width) > 0
        else None
    )
