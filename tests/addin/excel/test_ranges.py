"""Formulas given live ranges, which only Windows has."""

import pytest
import xlwings as xw

from addin.excel.reading import read_range
from tests.harness import example, windows
from tests.harness.example import BUDGET, CONFIDENCE, column
from workbook.template import write_template


@pytest.fixture
def system():
    return windows


def solved(book, address):
    return windows.call("QR_SOLVE", book.as_argument("Stock", address), BUDGET, CONFIDENCE)


def test_a_message_names_the_cell_on_the_sheet(book):
    book.fill("Stock", example.changed(2, "Unit price", "n/a"), top=19, left=2)
    assert solved(book, "C20:M40").startswith('QR Solve: Stock!F22: Unit price is "n/a".')


def test_whole_columns_are_read_only_as_far_as_the_data(book):
    table = windows.call("QR_SOLVE", book.as_argument("Stock", "A:K"))
    assert column(table, "Order quantity") == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)
    assert book.excel.cells_read < 1000


def test_currency_keeps_every_digit(book):
    book.cell("Stock", "D6").Value = 0.000049
    book.format("Stock", "D5:D7", "[$$-409]#,##0.00")
    assert column(solved(book, "A4:K7"), "Annual purchase cost")[1] == pytest.approx(0.196)


def test_a_number_too_large_for_its_date_format_is_still_a_number(book):
    book.cell("Stock", "B1").Value = 1e9
    book.format("Stock", "B1", "YYYY-MM-DD")
    table = windows.call("QR_SOLVE", example.TABLE, book.as_argument("Stock", "A1:B2"))
    unlimited = pytest.approx(example.UNLIMITED_ORDER_QUANTITIES, abs=0.01)
    assert column(table, "Order quantity") == unlimited


def test_the_computers_own_currency_is_not_taken_for_dollars(book):
    book.format("Stock", "D5", "$#,##0.00")
    book.format("Stock", "D6:D7", "[$$-409]#,##0.00")
    windows.engine()
    from addin.excel.windows import Windows  # only now are pywin32's stand-ins in place

    prices = xw.Range(impl=xw._xlwindows.Range(book.as_argument("Stock", "D5:D7")))
    grid = read_range(Windows(), prices)
    assert [grid.format_at(row, 0).label for row in range(3)] == ["£", "$", "$"]


def test_a_range_in_pieces_is_refused_not_read_in_part(book):
    pieces = book.as_argument("Stock", "A4:K6")
    pieces._thing.areas = 2
    assert "several pieces" in windows.call("QR_SOLVE", pieces)


def test_the_manuals_formula_on_the_example_workbook(opened, tmp_path):
    write_template(tmp_path / "example.xlsx", example=True)
    book = opened(tmp_path / "example.xlsx")
    table = book.document.DatabaseRanges.getByName("Components").ReferredCells
    whole = book.as_argument("Components", table.AbsoluteName.split(".")[1].replace("$", ""))
    spilled = windows.call("QR_SOLVE", whole, book.as_argument("Settings", "A:B"))
    assert column(spilled, "Order quantity") == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)
    assert "Warnings" not in spilled[0]
    assert [book.press(command) for command in ("frontier", "replay")] == ["", ""]
    assert book.active == "Replay"
