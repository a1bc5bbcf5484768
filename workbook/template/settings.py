"""The template's Settings sheet: a row of name, value, unit and help for each setting."""

from collections.abc import Mapping, Sequence
from functools import partial

from openpyxl.utils import absolute_coordinate, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from qrcore.inputs.fields import Field
from qrcore.inputs.schema import SETTINGS
from workbook.cells import Cell, Grid
from workbook.reading.settings.options import OPTIONS
from workbook.results.layout import Area, Block, Sheet
from workbook.template.inputs import (
    Rows,
    explained,
    input_format,
    is_blank,
    opening,
    opening_blocks,
    rectangle,
    symbol_and_unit,
    title_of,
    validate,
)
from workbook.writing.xlsx import Page

CAPTIONS = {
    "units": "Units of time",
    "limits": "Limits and goals",
    "defaults": "The same for every component",
    "data": "Untidy data",
    "layout": "Reading your own sheets",
    "advanced": "Advanced",
    "orders": "Orders and forecasts",
    "files": "Reading your own files",
}
# Formulas point at the named cells, so what format 1 did not have goes below all that it had.
_BELOW = {
    "review_period": "orders",
    "lost_sales": "orders",
    "fill_rate_weight": "orders",
    "forecast": "orders",
    "today": "orders",
    "unit_price": "orders",
    "demand_variability": "orders",
    "keep_rows": "files",
    "encoding": "files",
}

_FIELDS = {field.key: field for field in (*SETTINGS.values(), *OPTIONS.values())}
_BY_HEADING: dict[Cell, Field] = {field.heading: field for field in _FIELDS.values()}
_OPENING = opening(
    "Settings",
    "Fill in the yellow cells that apply to you. If you order weekly, set Review period, near the "
    "end.",
)
_MAY_REPEAT = ("column", "keep_rows")
_WIDTHS = (33, 18, 20, 76)


def settings_grid(values: Mapping[str, Cell], name: str = "Settings") -> Grid:
    rows: Rows = [*_OPENING]
    for group, caption in CAPTIONS.items():
        fields = [f for f in _FIELDS.values() if _BELOW.get(f.key, f.group) == group]
        rows += [[], [caption], *(_row(field, values.get(field.key)) for field in fields)]
    return Grid(name, rows)


def is_settings(grid: Grid) -> bool:
    return title_of(grid) == "Settings"


def with_values(grid: Grid, values: Sequence[tuple[str, Cell]]) -> Grid:
    """The sheet with these settings entered, by key. No cell moves: new rows go at the end."""
    rows = [[*row] for row in rectangle(grid, len(_WIDTHS))]
    for key, value in values:
        field = _FIELDS[key]
        named = [row for row in rows if row[0] == field.heading]
        if key in _MAY_REPEAT:  # only an entry for the same heading gives way
            named = [row for row in named if _their_heading(row[1]) in ("", _their_heading(value))]
            named = sorted(named, key=lambda row: is_blank(row[1]))[:1]
        for row in named:
            row[1] = value
        if not named:
            rows.append(_row(field, value))
    return Grid(grid.name, rows)


def settings_page(grid: Grid) -> Page:
    rows = rectangle(grid, len(_WIDTHS))
    blocks = opening_blocks(rows[: len(_OPENING)])
    fields = {}
    for at, row in enumerate(rows[len(_OPENING) :], len(_OPENING)):
        if field := _BY_HEADING.get(row[0]):
            fields[at] = field
            blocks += [
                Block(at, 0, [row[:1]], "listed"),
                Block(at, 1, [row[1:2]], "setting", [input_format(field, row[1:2])]),
                Block(at, 2, [row[2:]], "explanation", row_height=28),
            ]
        else:
            style = "heading left" if row[0] in CAPTIONS.values() else "body"
            blocks.append(Block(at, 0, [row], style))
    # Safety margin is another name for Forecast. Its row stays, so that no named cell moves.
    unused = [at for at, f in fields.items() if f.key == "safety_margin" and is_blank(rows[at][1])]
    hidden = [range(at, at + 1) for at in unused]
    sheet = Sheet(grid.name, blocks, _WIDTHS, landscape=False, hidden_rows=hidden)
    return Page(sheet, partial(_finish, fields=fields))


def _row(field: Field, value: Cell) -> list[Cell]:
    return [field.heading, value, symbol_and_unit(field), explained(field)]


def _their_heading(mapping: Cell) -> str:
    return "" if is_blank(mapping) else str(mapping).rpartition("=")[0].strip().casefold()


def _finish(worksheet: Worksheet, fields: Mapping[int, Field]) -> None:
    assert worksheet.parent is not None
    for at, field in fields.items():
        address = Area(at, 1).address
        validate(worksheet, field, address)
        if field.key in SETTINGS:
            cell = f"{quote_sheetname(worksheet.title)}!{absolute_coordinate(address)}"
            worksheet.parent.defined_names[field.key] = DefinedName(field.key, attr_text=cell)
