"""The application, its one workbook, and the sheets."""

import re
from functools import cached_property
from types import SimpleNamespace

from openpyxl.utils import range_boundaries

from tests.harness.calc import struct
from tests.harness.excel.base import Collection, ExcelError, Thing
from tests.harness.excel.charts import ChartObject, ChartObjects
from tests.harness.excel.ranges import Range, overlap
from workbook.results.layout import Area

AUTOMATIC, MANUAL = -4105, -4135
VISIBLE, HIDDEN, VERY_HIDDEN = -1, 0, 2
_CURRENCY_SIGN = 25
_LAST_ROW = 1_048_576
_ANY_CONTENT = 1 | 2 | 4 | 16


class Application(Thing):
    ScreenUpdating = EnableEvents = DisplayAlerts = PrintCommunication = True
    Hwnd = 1

    def __init__(self, document, name):
        super().__init__(document=document, statuses=[False], has_printer=True, uses_r1c1=False)
        self.calls = self.cells_read = 0
        # Nobody watches or undoes, and Calc is slow to paint, to fit rows and to record.
        document.lockControllers()
        document.setPropertyValue("IsAdjustHeightEnabled", False)
        document.setPropertyValue("IsUndoEnabled", False)
        self.book = Workbook(Application=self, document=document, Name=name, pages={}, links={})

    Workbooks = property(lambda self: Workbooks(items=lambda: [self.book]))
    ActiveWorkbook = property(lambda self: self.book)
    WorksheetFunction = property(lambda self: WorksheetFunction())
    StatusBar = property(lambda self: self.statuses[-1], lambda s, text: s.statuses.append(text))

    @property
    def Calculation(self):
        return AUTOMATIC if self.document.isAutomaticCalculationEnabled() else MANUAL

    @Calculation.setter
    def Calculation(self, mode):
        if self.Calculation == AUTOMATIC:
            self.Calculate()  # Excel has done so at each edit; Calc waits until a cell is wanted
        self.document.enableAutomaticCalculation(mode == AUTOMATIC)

    def International(self, setting):
        return {_CURRENCY_SIGN: "£"}[setting]

    def Calculate(self):
        self.document.calculateAll()


class WorksheetFunction(Thing):
    def CountA(self, area):
        found = area.cells.queryContentCells(_ANY_CONTENT).RangeAddresses
        return float(
            sum((a.EndRow - a.StartRow + 1) * (a.EndColumn - a.StartColumn + 1) for a in found)
        )


class Workbooks(Collection):
    pass


class Workbook(Thing):
    Sheets = Worksheets = property(lambda self: Sheets(book=self))
    ActiveSheet = property(lambda self: self.sheet(self.active))
    Date1904 = property(lambda self: self.document.NullDate.Year == 1904)
    ProtectStructure = property(lambda self: self.document.isProtected())
    Windows = property(lambda self: Windows(items=lambda: [self.window]))

    def __init__(self, **parts):
        super().__init__(**parts, view=parts["document"].CurrentController)
        self.window = Window(book=self, panes={})
        self.calc_sheets, self.known = self.document.Sheets, {}
        self.formats, self.format_keys, self.known_formats = self.document.NumberFormats, {}, {}

    @cached_property
    def names(self):
        return self.calc_sheets.ElementNames

    @cached_property
    def active(self):
        return self.view.ActiveSheet.Name

    def forget(self):
        """A test may have added sheets, or moved or merged cells, through Calc itself."""
        for name in ("names", "active"):
            vars(self).pop(name, None)
        for sheet in self.known.values():
            sheet.forget()

    def format_key(self, code):
        if code not in self.format_keys:
            english = struct("lang.Locale", Language="en", Country="US")
            self.format_keys[code] = self.formats.addNewConverted(code, english, english)
        return self.format_keys[code]

    def format_of(self, key):
        if key not in self.known_formats:
            found = self.formats.getByKey(key)
            self.known_formats[key] = SimpleNamespace(code=found.FormatString, kind=found.Type)
        return self.known_formats[key]

    def sheet(self, name):
        """Sheets are kept, because each new object from Calc takes milliseconds."""
        if name not in self.known:
            self.known[name] = Worksheet(self, self.calc_sheets.getByName(name))
        return self.known[name]

    def Activate(self):
        """It is the only workbook, so it is always the active one."""


class Windows(Collection):
    pass


class Window(Thing):
    """Panes are only recorded: Calc cannot freeze them in a hidden window."""

    SplitRow = SplitColumn = 0
    ScrollRow = ScrollColumn = 1
    DisplayGridlines = True

    def _freeze(self, frozen):
        self.panes[self.book.active] = (self.SplitRow, self.SplitColumn) if frozen else (0, 0)

    FreezePanes = property(None, _freeze)


class Sheets(Collection):
    Parent = property(lambda self: self.book)

    def items(self):
        return [*map(self.book.sheet, self.book.names)]

    def Add(self, Before=None, After=None):
        if self.book.ProtectStructure:
            raise ExcelError("the workbook is protected")
        position = Before.Index if Before else After.Index + 1
        self.book.calc_sheets.insertNewByName(f"New{self.Count}", position - 1)
        self.book.forget()
        self(position).Activate()
        return self(position)


class Worksheet(Thing):
    def __init__(self, book, sheet):
        super().__init__(
            Parent=book, sheet=sheet, document=book.document, name=sheet.Name, drop_downs={}
        )
        self.is_very_hidden, self.unpainted = False, []
        self._cursor = self._cursor_area = self._merged = self._formats = None

    def cursor_on(self, area):
        """One object of Calc's, moved about: Python takes milliseconds to wrap each new one."""
        if self._cursor is None:
            self._cursor = self.sheet.createCursor()
        cursor, at = self._cursor, self._cursor_area or _area(self._cursor.RangeAddress)
        if (at.top, at.left) != (area.top, area.left):
            # Calc ignores a move that would take a part of the cursor off the sheet.
            if at.height > 10_000 or at.width > 1000 or area.top > 10_000 or area.left > 1000:
                cursor.collapseToSize(1, 1)
                at = Area(at.top, at.left)
            cursor.gotoOffset(area.left - at.left, area.top - at.top)
        if (at.height, at.width) != (area.height, area.width):
            cursor.collapseToSize(area.width, area.height)
        self._cursor_area = area
        return cursor

    def painted(self):
        """Calc's sheet with its looks. They take most of Calc's time, so they wait until now."""
        for area, change in self.unpainted:
            change(self.cursor_on(area))
        self.unpainted.clear()
        return self.sheet

    def forget(self):
        vars(self).pop("ProtectContents", None)
        self._cursor_area = self._merged = self._formats = None

    def alike(self):
        """For each set of cells that look the same: Calc's object for it, and its areas."""
        for cells in self.painted().getUniqueCellFormatRanges():
            yield cells, [*map(_area, cells.getRangeAddresses())]

    def formats_in(self, area):
        """The parts of the area, each with its number format."""
        if self._formats is None:
            self._formats = [
                (self.Parent.format_of(cells.getPropertyValue("NumberFormat")), areas)
                for cells, areas in self.alike()
            ]
        parts = ((overlap(each, area), code) for code, areas in self._formats for each in areas)
        return [(part, code) for part, code in parts if part]

    def merged_areas(self):
        """Calc cannot list them, so each cell of a part that has any is tried."""
        if self._merged is None:
            self._merged = [*self._merged_in(self.UsedRange.area)]
        return self._merged

    def _merged_in(self, area):
        if not self.cursor_on(area).getIsMerged():
            return
        if area.height > 1:
            half = area.height // 2
            yield from self._merged_in(Area(area.top, area.left, half, area.width))
            yield from self._merged_in(
                Area(area.top + half, area.left, area.height - half, area.width)
            )
        elif area.width > 1:
            yield from self._merged_in(Area(area.top, area.left))
            yield from self._merged_in(Area(area.top, area.left + 1, 1, area.width - 1))
        else:
            self._cursor.collapseToMergedArea()
            self._cursor_area = _area(self._cursor.RangeAddress)
            yield self._cursor_area

    Application = property(lambda self: self.Parent.Application)
    Index = property(lambda self: self.sheet.RangeAddress.Sheet + 1)
    ProtectContents = cached_property(lambda self: self.sheet.isProtected())
    Hyperlinks = property(
        lambda self: Hyperlinks(links=self.Parent.links.setdefault(self.Name, {}))
    )
    filters = cached_property(lambda self: self.document.getPropertyValue("UnnamedDatabaseRanges"))
    charts = cached_property(
        lambda self: [ChartObject(Parent=self, Name=n) for n in self.sheet.Charts.ElementNames]
    )
    Cells = property(lambda self: Range(self, self._whole))
    _whole = cached_property(lambda self: _area(self.sheet.RangeAddress))

    @property
    def Visible(self):
        return VISIBLE if self.sheet.IsVisible else VERY_HIDDEN if self.is_very_hidden else HIDDEN

    @Visible.setter
    def Visible(self, state):
        if self.Parent.ProtectStructure:
            raise ExcelError("the workbook is protected")
        self.is_very_hidden = state == VERY_HIDDEN
        self.sheet.IsVisible = state not in (HIDDEN, VERY_HIDDEN)

    @property
    def Name(self):
        return self.name

    @Name.setter
    def Name(self, name):
        self.Parent.known[name] = self.Parent.known.pop(self.name)
        self.sheet.Name = self.name = name
        self.Parent.forget()

    @property
    def UsedRange(self):
        """As in Excel, formatting alone makes a cell used."""
        cursor = self.cursor_on(Area(0, 0))
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        used = self._cursor_area = _area(cursor.RangeAddress)
        if self.cursor_on(Area(_LAST_ROW - 1, used.left)).CellBackColor != -1:
            used = Area(used.top, used.left, _LAST_ROW - used.top, used.width)
        return Range(self, used)

    @property
    def PageSetup(self):
        return self.Parent.pages.setdefault(self.Name, PageSetup(application=self.Application))

    @property
    def FilterMode(self):
        return self.AutoFilterMode and bool(self._filter().FilterDescriptor.FilterFields)

    @property
    def AutoFilterMode(self):
        return self.filters.hasByTable(self.Index - 1) and self._filter().AutoFilter

    @AutoFilterMode.setter
    def AutoFilterMode(self, on):
        assert not on
        if self.AutoFilterMode:
            self._filter().AutoFilter = False

    def ShowAllData(self):
        if not self.FilterMode:
            raise ExcelError("nothing is filtered")
        self._filter().FilterDescriptor.setFilterFields(())
        self._filter().refresh()

    def Range(self, address):
        if not re.fullmatch(r"[A-Z]+\d+(:[A-Z]+\d+)?|[A-Z]+:[A-Z]+", address):
            raise ExcelError(f"{address} is not an address")
        left, top, right, bottom = range_boundaries(address)
        top, bottom = top or 1, bottom or _LAST_ROW
        return Range(self, Area(top - 1, left - 1, bottom - top + 1, right - left + 1))

    def ChartObjects(self):
        return ChartObjects(Parent=self)

    def Activate(self):
        if self.Visible != VISIBLE:
            raise ExcelError("a hidden sheet cannot be activated")
        self.Parent.view.setActiveSheet(self.sheet)
        self.Parent.active = self.name

    Select = Activate

    def Move(self, Before):
        if VERY_HIDDEN in (self.Visible, Before.Visible):
            raise ExcelError("a very hidden sheet cannot be moved, or moved to")
        self.document.Sheets.moveByName(self.Name, Before.Index - 1)
        self.Parent.forget()

    def before_change(self):
        if self.ProtectContents:
            raise ExcelError("the sheet is protected")
        self._formats = None

    def _filter(self):
        return self.filters.getByTable(self.Index - 1)


class Hyperlinks(Thing):
    """Recorded only: in Calc a link would replace the cell's text."""

    def Add(self, anchor, address, place):
        self.links[anchor.Address] = f"{address}#{place}"


class PageSetup(Thing):
    Orientation = Zoom = FitToPagesWide = FitToPagesTall = None
    PrintTitleRows = PrintArea = None

    def __setattr__(self, name, value):
        if not self.application.has_printer:
            raise ExcelError("there is no printer")
        super().__setattr__(name, value)


def _area(at):
    height, width = at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1
    return Area(at.StartRow, at.StartColumn, height, width)
