"""The Columns sheet: how each of the analyst's columns was read, with a drop-down to correct it.

The reader lays out its cells, since it reads them back. This gives them their look.
"""

from collections.abc import Mapping

from workbook.reading import Account, columns_grid
from workbook.reading.columns.sheet import CHOICE_COLUMN, CHOICES, HEADER_ROW
from workbook.results.layout import TEXT, Area, Block, DropDown, Sheet
from workbook.results.parts import top

_WIDTHS = (18, 9, 28, 38, 28, 24, 44)
_LIST_COLUMN = 9  # the choices are too many to stand in the drop-down itself


def columns_sheet(account: Account, renamed: Mapping[str, str]) -> Sheet:
    grid = columns_grid(account, renamed)
    (mark,), (title,), (remark,) = grid.rows[:3]
    headings, *rows = grid.rows[HEADER_ROW:]
    first = HEADER_ROW + 1
    blocks = [
        *top(str(title), str(remark), str(mark)),
        Block(HEADER_ROW, 0, [headings], "heading left", row_height=20),
    ]
    for left, right, style in (
        (0, CHOICE_COLUMN, "listed"),
        (CHOICE_COLUMN, CHOICE_COLUMN + 1, "input"),
        (CHOICE_COLUMN + 1, len(headings), "explanation"),
    ):
        cells = [row[left:right] for row in rows]
        blocks.append(Block(first, left, cells, style, [TEXT] * (right - left)))
    choices = Block(first, _LIST_COLUMN, [[choice] for choice in CHOICES], formats=[TEXT])
    return Sheet(
        grid.name,
        [*blocks, choices],
        _WIDTHS,
        freeze=(first, 0),
        repeat_row=HEADER_ROW,
        print_columns=len(headings),
        drop_downs=[DropDown(Area(first, CHOICE_COLUMN, len(rows)), choices.area)],
        hidden_columns=[range(_LIST_COLUMN, _LIST_COLUMN + 1)],
    )
