"""The heights of rows. Not every program fits a row to its wrapped text on opening a file."""

from math import ceil

from workbook.results.layout import STYLES, Sheet

_BODY = STYLES["body"].size  # column widths count digits of this size
_LETTERS = 1.05  # in the width of a digit, less the room lost by breaking between words
_LINE = 1.36  # in font sizes
_TALLEST = 409  # in points, the most that Excel allows


def row_sizes(sheet: Sheet) -> dict[int, str]:
    """The XML attributes of each row that is not one plain line high.

    A fitted height is not marked as custom, so Excel fits it again when the row is edited.
    """
    fitted: dict[int, float] = {}
    fixed: dict[int, str] = {}
    for block in sheet.blocks:
        style, rows = STYLES[block.style], range(block.top, block.top + len(block.rows))
        if block.row_height is not None:
            fixed |= dict.fromkeys(rows, f' ht="{block.row_height}" customHeight="1"')
        elif style.wrap:
            rooms = [_LETTERS * width * _BODY / style.size for width in sheet.widths[block.left :]]
            for row, cells in zip(rows, block.rows, strict=True):
                for cell, room in zip(cells, rooms, strict=False):
                    if isinstance(cell, str) and len(cell) > room:
                        height = ceil(len(cell) / room) * style.size * _LINE
                        fitted[row] = max(height, fitted.get(row, 0))
    sizes = {row: f' ht="{min(ceil(height), _TALLEST)}"' for row, height in fitted.items()} | fixed
    return sizes | {row: ' hidden="1"' for rows in sheet.hidden_rows for row in rows}
