"""The template's History sheet."""

from openpyxl.worksheet.worksheet import Worksheet

from workbook.cells import Grid
from workbook.results.layout import GENERAL, TEXT, Block, Sheet
from workbook.template.inputs import opening, opening_blocks, rectangle
from workbook.writing.xlsx import Page, dress

_OPENING = opening(
    "History",
    "Optional. With past demand here, leave Demand and Demand SD blank on Components.",
    "Paste a row for each sale or issue under the headings below.",
    "Or paste over the headings: Component, then a column for each day, week or month.",
    "",
)
_BLANK_ROWS = 12


def history_grid() -> Grid:
    return Grid("History", [*_OPENING, ["Component", "Date", "Quantity"]])


def history_page(grid: Grid) -> Page:
    rows, top = rectangle(grid), len(_OPENING)
    width = len(rows[0])
    rows += [[None] * width] * (top + 1 - len(rows))
    body = rows[top + 1 :] or [[None] * width] * _BLANK_ROWS
    blocks = [
        *opening_blocks(rows[:top]),
        Block(top, 0, [rows[top]], "heading", row_height=20),
        Block(top + 1, 0, body, "input", [TEXT, *[GENERAL] * (width - 1)]),
    ]
    widths = [26, *[13] * (width - 1)]
    return Page(Sheet(grid.name, blocks, widths, freeze=(top + 1, 1), repeat_row=top), _finish)


def _finish(worksheet: Worksheet) -> None:
    worksheet.sheet_view.showGridLines = True
    dress(worksheet.column_dimensions["A"], "body", TEXT)
