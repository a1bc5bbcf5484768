"""The template's optional sheets of records: demand, stock-outs, open orders and suppliers."""

from collections.abc import Sequence

from openpyxl.worksheet.worksheet import Worksheet

from workbook.cells import Cell, Grid
from workbook.results.layout import GENERAL, TEXT, Block, Sheet
from workbook.template.inputs import opening, opening_blocks, rectangle
from workbook.writing.xlsx import Page, dress

_LOCATION = "Location is needed only if Components has one."

# By title: three lines of instructions, and the headings.
RECORDS = {
    "Demand history": (
        "Optional. With past demand here, leave Demand and Demand SD blank on Components.",
        f"Paste a row for each sale or issue under the headings below. {_LOCATION}",
        "Or paste over the headings: Component, then a column for each day, week or month.",
        ("Component", "Date", "Quantity", "Location"),
    ),
    "In stock": (
        "Optional. When a shelf was empty, low sales do not mean low demand.",
        'Enter a row with "no" for each period of the history in which an item was out of stock.',
        "Or paste over the headings: a table shaped like the history, filled with yes and no.",
        ("Component", "Date", "In stock", "Location"),
    ),
    "Open orders": (
        "Optional. What you have ordered and not yet received. It replaces On order.",
        f"Paste a row for each order line. {_LOCATION}",
        "Orders that are overdue, or due after stock runs out, are listed for you to chase.",
        ("Component", "Quantity", "Due date", "Location"),
    ),
    "Suppliers": (
        "Optional. What holds for all items of one supplier.",
        "Enter a row for each, spelt as in the column Supplier on Components.",
        "A lead time or an order cost here is used for the items that have none of their own.",
        ("Supplier", "Minimum order value", "Lead time", "Order cost"),
    ),
}
# Workbooks of format 1 have the title History, which Excel lets nobody type as a sheet's name.
TITLES = (*RECORDS, "History")

_HEADING_ROW = 6
_BLANK_ROWS = 12


def records_grid(title: str, table: Sequence[Sequence[Cell]] = ()) -> Grid:
    """`table` starts with its headings. Without one, the sheet has the usual headings."""
    *instructions, headings = RECORDS[title]
    return Grid(title, [*opening(title, *map(str, instructions), ""), *(table or [headings])])


def records_page(grid: Grid) -> Page:
    rows, top = rectangle(grid), _HEADING_ROW
    width = len(rows[0])
    rows += [[None] * width] * (top + 1 - len(rows))
    body = rows[top + 1 :] or [[None] * width] * _BLANK_ROWS
    blocks = [
        *opening_blocks(rows[:top]),
        Block(top, 0, [rows[top]], "heading", row_height=32),
        Block(top + 1, 0, body, "input", [TEXT, *[GENERAL] * (width - 1)]),
    ]
    widths = [26, *[13] * (width - 1)]
    return Page(Sheet(grid.name, blocks, widths, freeze=(top + 1, 1), repeat_row=top), _finish)


def _finish(worksheet: Worksheet) -> None:
    worksheet.sheet_view.showGridLines = True
    dress(worksheet.column_dimensions["A"], "body", TEXT)
