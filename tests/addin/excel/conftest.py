import pytest

from tests.harness import calc, mac, windows
from tests.harness.example import BUDGET, CONFIDENCE, TABLE
from tests.harness.spreadsheet import Spreadsheet


@pytest.fixture(scope="session")
def desktop(tmp_path_factory):
    with calc.desktop(tmp_path_factory.mktemp("profile")) as running:
        yield running


@pytest.fixture(params=[windows, mac], ids=["Windows", "macOS"])
def system(request):
    return request.param


@pytest.fixture
def opened(desktop, system):
    """Opens a file, or a new workbook, under xlwings' engine for one system."""
    books = []

    def open_book(path=None):
        books.append(Spreadsheet(desktop, system, path))
        return books[-1]

    yield open_book
    for book in books:
        book.document.close(True)


@pytest.fixture
def book(opened):
    """The paper's example on a sheet of the analyst's own, with its headings in row 4."""
    book = opened()
    book.document.Sheets[0].Name = "Stock"
    book.fill("Stock", [["Budget", BUDGET], ["Confidence", CONFIDENCE]])
    book.fill("Stock", TABLE, top=3)
    return book
