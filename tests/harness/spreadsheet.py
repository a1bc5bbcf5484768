"""A live Calc document as an analyst handles it: typing, reading, and pressing our buttons."""

from tests.harness.calc import options
from tests.harness.excel import contents
from tests.harness.excel.books import Application
from tests.harness.windows import Com
from workbook.results.layout import Area

AWKWARD_NAME = "Lager & Söhne; 100% = Zoë's.xlsx"


class Spreadsheet:
    def __init__(self, desktop, system, path=None):
        url = path.as_uri() if path else "private:factory/scalc"
        self.document = desktop.loadComponentFromURL(url, "_blank", 0, options(Hidden=True))
        self.excel = Application(self.document, AWKWARD_NAME)
        self._system = system

    def press(self, command):
        """Returns the problem that the analyst is shown, if any."""
        self.excel.book.forget()
        return self._system.press(self.excel, command)

    @property
    def names(self):
        return list(self.excel.book.calc_sheets.ElementNames)

    @property
    def active(self):
        return self.excel.book.ActiveSheet.Name

    def sheet(self, name):
        return self.excel.book.sheet(name).sheet

    def painted(self, name):
        """The sheet with the fonts, fills and sizes that the add-in gave it."""
        return self.excel.book.sheet(name).painted()

    def cell(self, name, address):
        return self.sheet(name).getCellRangeByName(address)

    def fill(self, name, rows, top=0, left=0):
        if name not in self.names:
            self.document.Sheets.insertNewByName(name, len(self.names))
        self.excel.book.forget()
        cells = self.cell(name, Area(top, left, len(rows), len(rows[0])).address)
        cells.setDataArray([["" if each is None else each for each in row] for row in rows])

    def rows(self, name):
        """From A1, as Excel's Value2 gives them."""
        used = self.excel.book.Sheets(name).UsedRange.area
        whole = Area(0, 0, used.top + used.height, used.left + used.width)
        return contents.plain_values(self.cell(name, whole.address))

    def table(self, name, first_heading):
        """The rows from a heading in column A down to the next blank."""
        rows = [*self.rows(name), [None]]
        firsts = [row[0] for row in rows]
        top = firsts.index(first_heading)
        return rows[top : firsts.index(None, top)]

    def text(self, name):
        return " ".join(cell for row in self.rows(name) for cell in row if isinstance(cell, str))

    def find(self, name, text, down=0, right=0):
        """The address of the cell that lies so far from the one that holds this text."""
        row, cells = next((at, row) for at, row in enumerate(self.rows(name)) if text in row)
        return Area(row + down, cells.index(text) + right).address

    def as_argument(self, name, address):
        """A range as a formula hands it to Python."""
        return Com(self.excel.book.Sheets(name).Range(address), self.excel)

    def format(self, name, address, code):
        self.excel.book.Sheets(name).Range(address).NumberFormat = code
        self.painted(name)

    def save(self, path):
        self.document.storeToURL(path.as_uri(), options(FilterName="Calc MS Excel 2007 XML"))
        return path
