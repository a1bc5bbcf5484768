"""The application, its one workbook, and the sheets."""

import re

from tests.harness.excel.base import Collection, ExcelError, Thing
from tests.harness.excel.charts import ChartObjects
from tests.harness.excel.ranges import Range

AUTOMATIC, MANUAL = -4105, -4135
_ANY_CONTENT = 1 | 2 | 4 | 16


class Application(Thing):
    EnableEvents = DisplayAlerts = PrintCommunication = True
    Hwnd = 1

    def __init__(self, document, name):
        super().__init__(document=document, statuses=[False], has_printer=True)
        self.calls = self.cells_read = 0
        self.book = Workbook(
            Application=self, document=document, Name=name, pages={}, charts={}, links={}
        )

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

    @property
    def ScreenUpdating(self):
        return not self.document.hasControllersLocked()

    @ScreenUpdating.setter
    def ScreenUpdating(self, on):
        if on != self.ScreenUpdating:
            (self.document.unlockControllers if on else self.document.lockControllers)()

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
    ActiveSheet = property(lambda self: self.sheet(self.window.view.ActiveSheet.Name))
    ProtectStructure = property(lambda self: self.document.isProtected())
    Windows = property(lambda self: Windows(items=lambda: [self.window]))

    def __init__(self, **parts):
        super().__init__(**parts, window=Window(view=parts["document"].CurrentController))
        self.calc_sheets, self.known = self.document.Sheets, {}

    def sheet(self, name):
        """Sheets and ranges are kept, because each new object from Calc takes milliseconds."""
        if name not in self.known:
            self.known[name] = Worksheet(self, self.calc_sheets.getByName(name))
        return self.known[name]

    def Activate(self):
        """It is the only workbook, so it is always the active one."""


class Windows(Collection):
    pass


class Window(Thing):
    SplitRow = SplitColumn = 0
    ScrollRow = ScrollColumn = 1
    DisplayGridlines = property(None, lambda self, shown: setattr(self.view, "ShowGrid", shown))

    def _freeze(self, frozen):
        self.view.freezeAtPosition(*((self.SplitColumn, self.SplitRow) if frozen else (0, 0)))

    FreezePanes = property(None, _freeze)


class Sheets(Collection):
    Parent = property(lambda self: self.book)

    def items(self):
        return [*map(self.book.sheet, self.book.calc_sheets.ElementNames)]

    def Add(self, Before=None, After=None):
        if self.book.ProtectStructure:
            raise ExcelError("the workbook is protected")
        position = Before.Index if Before else After.Index + 1
        self.book.document.Sheets.insertNewByName(f"New{self.Count}", position - 1)
        self(position).Activate()
        return self(position)


class Worksheet(Thing):
    def __init__(self, book, sheet):
        super().__init__(
            Parent=book, sheet=sheet, document=book.document, name=sheet.Name, ranges={}
        )

    Application = property(lambda self: self.Parent.Application)
    Index = property(lambda self: self.sheet.RangeAddress.Sheet + 1)
    Visible = property(
        lambda self: -1 if self.sheet.IsVisible else 0,
        lambda self, shown: setattr(self.sheet, "IsVisible", bool(shown)),
    )
    ProtectContents = property(lambda self: self.sheet.isProtected())
    Hyperlinks = property(
        lambda self: Hyperlinks(links=self.Parent.links.setdefault(self.Name, {}))
    )
    filters = property(lambda self: self.document.getPropertyValue("UnnamedDatabaseRanges"))
    Cells = property(lambda self: Range(self, self.sheet))

    @property
    def Name(self):
        return self.name

    @Name.setter
    def Name(self, name):
        self.Parent.known[name] = self.Parent.known.pop(self.name)
        self.sheet.Name = self.name = name

    @property
    def UsedRange(self):
        """As in Excel, formatting alone makes a cell used."""
        cursor = self.sheet.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        at = cursor.RangeAddress
        last_row = self.sheet.Rows.Count - 1
        is_filled = self.sheet.getCellByPosition(at.StartColumn, last_row).CellBackColor != -1
        bottom = last_row if is_filled else at.EndRow
        box = at.StartColumn, at.StartRow, at.EndColumn, bottom
        return Range(self, self.sheet.getCellRangeByPosition(*box))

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
        if address not in self.ranges:
            self.ranges[address] = Range(self, self.sheet.getCellRangeByName(address))
        return self.ranges[address]

    def ChartObjects(self):
        return ChartObjects(Parent=self)

    def Activate(self):
        if not self.Visible:
            raise ExcelError("a hidden sheet cannot be activated")
        self.document.CurrentController.setActiveSheet(self.sheet)

    Select = Activate

    def Move(self, Before):
        self.document.Sheets.moveByName(self.Name, Before.Index - 1)

    def before_change(self):
        if self.ProtectContents:
            raise ExcelError("the sheet is protected")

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
