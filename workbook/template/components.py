"""The template's Components sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.table import Table, TableColumn, TableStyleInfo
from openpyxl.worksheet.worksheet import Worksheet

from qrcore.inputs.fields import Field
from qrcore.inputs.schema import COLUMNS
from workbook.cells import Cell, Grid, column_letters
from workbook.results.layout import TEXT, Area, Block, Sheet
from workbook.template.inputs import (
    input_format,
    is_blank,
    opening,
    opening_blocks,
    rectangle,
    symbol_and_unit,
    validate,
)
from workbook.writing.xlsx import MOST_ROWS, Page, dress

_BY_HEADING: dict[Cell, Field] = {field.heading: field for field in COLUMNS.values()}
_BLANK_ROWS = 12
_HEADING_ROW_WITHIN = 50


def components_grid(values: Mapping[str, Sequence[Cell]]) -> Grid:
    rows = opening(
        "Components",
        "1. Type or paste a row for each item. Give each a fill rate target or a shortage cost. "
        "On hand gives you an order list. Leave blank what you do not have.",
        "2. On Settings, choose the unit of lead time and the period of demand, and enter any "
        "budget. The other sheets are optional.",
        "3. Press Solve on the QR Solve tab. (For pack sizes, suppliers, locations and more, "
        "click the small 2 above the row numbers.)",
    )
    rows.append([field.help for field in COLUMNS.values()])
    rows.append([symbol_and_unit(field) for field in COLUMNS.values()])
    rows.append([field.heading for field in COLUMNS.values()])
    return Grid("Components", [*rows, *zip_longest(*(values.get(key, ()) for key in COLUMNS))])


def heading_row(rows: Sequence[Sequence[Cell]]) -> int | None:
    """Where the template's headings are, if the sheet still has them under its help rows."""
    for at, row in enumerate(rows[:_HEADING_ROW_WITHIN]):
        if at >= 2 and sum(cell in _BY_HEADING for cell in row) >= 3:
            return at
    return None


def components_page(grid: Grid) -> Page:
    rows = rectangle(grid)
    top = heading_row(rows)
    assert top is not None
    headings, body = rows[top], rows[top + 1 :]
    while body and all(map(is_blank, body[-1])):
        body.pop()
    body = body or [[None] * len(headings)] * _BLANK_ROWS
    fields = [_BY_HEADING.get(heading) for heading in headings]
    columns = [*zip(*body, strict=True)]
    blocks = [
        *opening_blocks(rows[: top - 2]),
        Block(top - 2, 0, [rows[top - 2]], "help", row_height=62),
        Block(top - 1, 0, [rows[top - 1]], "unit", row_height=26),
        *(
            Block(top, at, [[heading]], "heading more" if _folds(field) else "heading", (), 32)
            for at, (heading, field) in enumerate(zip(headings, fields, strict=True))
        ),
        Block(top + 1, 0, body, "input", [*map(input_format, fields, columns)]),
    ]
    widths = [26 if field and field.key in ("component", "supplier") else 15 for field in fields]
    sheet = Sheet(grid.name, blocks, widths, freeze=(top + 1, 1), repeat_row=top)
    used = {
        field.key
        for field, values in zip(fields, columns, strict=True)
        if field and not all(map(is_blank, values))
    }
    table = Area(top, 0, len(body) + 1, len(headings))
    return Page(sheet, partial(_finish, table=table, headings=headings, used=used))


def _folds(field: Field | None) -> bool:
    return field is not None and field.group != "basics" and field.key != "on_hand"


def _finish(worksheet: Worksheet, table: Area, headings: list[Cell], used: set[str]) -> None:
    for at, heading in enumerate(headings):
        if field := _BY_HEADING.get(heading):
            validate(worksheet, field, Area(table.top + 1, at, MOST_ROWS - table.top - 1).address)
            column = worksheet.column_dimensions[column_letters(at)]
            if field.kind == "text":
                dress(column, "body", TEXT)  # so that 00123 typed under the table stays 00123
            # On hand is renewed every week, so empty columns must not push it off the screen.
            if _folds(field) or ("on_hand" in used and field.key not in used):
                column.outlineLevel, column.hidden = 1, field.key not in used
    worksheet.sheet_properties.outlinePr.summaryRight = False  # type: ignore[union-attr]
    worksheet.column_dimensions.max_outline = 1
    worksheet.sheet_view.showGridLines = True
    _add_table(worksheet, table, headings)


def _add_table(worksheet: Worksheet, area: Area, headings: list[Cell]) -> None:
    """Excel calls a file damaged unless each column of a table has a plain heading of its own."""
    while is_blank(headings[area.width - 1]):  # such as over a remark beside the table
        area = replace(area, width=area.width - 1)
    names = [name for name in headings if isinstance(name, str) and name.isprintable()]
    names = [name for name in names if name.strip() and len(name) < 256 and "_x" not in name]
    if len({name.casefold() for name in names}) < area.width:
        worksheet.auto_filter.ref = area.address
        return
    table = Table(displayName="Components", ref=area.address, autoFilter=AutoFilter(area.address))
    table.tableColumns = [TableColumn(at, name=name) for at, name in enumerate(names, 1)]
    table.tableStyleInfo = TableStyleInfo("TableStyleLight1", showRowStripes=False)
    # A workbook has one name for each table, and an analyst may have copied this sheet.
    assert worksheet.parent is not None
    if copies := sum(len(sheet.tables) for sheet in worksheet.parent.worksheets):
        table.name = table.displayName = f"Components_{copies + 1}"
    worksheet.add_table(table)
