"""Draws a described sheet on an open workbook, a block at a time."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby
from typing import TypeVar

import xlwings as xw

from addin.excel.charts import remove_charts
from addin.excel.platform import Platform
from addin.excel.reading import bands
from addin.excel.values import as_entry
from workbook.cells import column_letters
from workbook.results.layout import FONT, GENERAL, RULE, STYLES, Area, Block, Formula, Link, Sheet

_Value = TypeVar("_Value")
_BODY = STYLES["body"]


def draw_sheet(platform: Platform, sheet: xw.Sheet, layout: Sheet) -> None:
    """Replace what the sheet holds, charts aside.

    No cell is deleted, so formulas that point here still work.
    """
    if not platform.is_visible(sheet):
        sheet.visible = True
    platform.show(sheet)
    _wipe(platform, sheet)
    day_zero = _day_zero(platform, sheet)
    for block in layout.blocks:
        _write(sheet, block, day_zero)
    if any(map(_has_formulas, layout.blocks)):
        sheet.book.app.calculate()  # a formula may have been entered before the cells that it reads
    for link in layout.links:  # before the styles, which a new link would replace with its own
        platform.add_link(sheet.range(Area(link.row, link.column).address), _target(link))
    for left, count, width in _runs(layout.widths):
        sheet.range(Area(0, left, 1, count).address).column_width = width
    _apply_body_style(sheet.used_range)
    for block in layout.blocks:
        _dress(platform, sheet, block)
    for each in layout.drop_downs:
        platform.add_drop_down(sheet.range(each.cells.address), each.choices.absolute)
    for rows in layout.hidden_rows:
        sheet.range(Area(rows.start, 0, len(rows), 1).address).rows.hidden = True
    for columns in layout.hidden_columns:
        sheet.range(Area(0, columns.start, 1, len(columns)).address).columns.hidden = True
    if layout.filter is not None:
        platform.add_filter(sheet.range(layout.filter.address))
    sheet.show_gridlines = False
    platform.freeze(sheet.book, *layout.freeze)
    sheet.range("A1").select()
    _set_up_page(platform, sheet, layout)


def draw_block(platform: Platform, sheet: xw.Sheet, block: Block) -> None:
    _write(sheet, block, _day_zero(platform, sheet))
    _apply_body_style(sheet.range(block.area.address))
    _dress(platform, sheet, block)


def _write(sheet: xw.Sheet, block: Block, day_zero: date) -> None:
    member = "formula" if _has_formulas(block) else "value"
    for band in bands(block.area):
        rows = block.rows[band.top - block.top :][: band.height]
        entries = [[as_entry(cell, day_zero) for cell in row] for row in rows]
        setattr(sheet.range(band.address).options("raw"), member, entries)


def _has_formulas(block: Block) -> bool:
    return any(Formula in map(type, row) for row in block.rows)


def _day_zero(platform: Platform, sheet: xw.Sheet) -> date:
    return date(1904, 1, 1) if platform.counts_from_1904(sheet.book) else date(1899, 12, 30)


def _dress(platform: Platform, sheet: xw.Sheet, block: Block) -> None:
    area = block.area
    for left, count, code in _runs(block.formats):
        if code != GENERAL:
            columns = replace(area, left=area.left + left, width=count)
            platform.set_number_format(sheet.range(columns.address), code)
    cells = sheet.range(replace(area, width=area.width * block.span).address)
    if block.span > 1:
        cells.merge(across=True)
    _apply_style(cells, block)
    if block.row_height is not None:
        cells.row_height = block.row_height


def _wipe(platform: Platform, sheet: xw.Sheet) -> None:
    # Under a filter Excel clears only the rows in view, and writes a block to the wrong rows.
    platform.remove_filter(sheet)
    remove_charts(sheet)
    used = sheet.used_range
    used.rows.hidden = used.columns.hidden = False
    sheet.clear()
    used.rows.autofit()


def _apply_body_style(cells: xw.Range) -> None:
    font = cells.font
    font.name, font.size, font.color = FONT, _BODY.size, f"#{_BODY.colour}"
    cells.vertical_alignment = _BODY.vertical


def _apply_style(cells: xw.Range, block: Block) -> None:
    """Only where it differs from the body's, since each setting is a call to Excel."""
    style, font = STYLES[block.style], cells.font
    if style.size != _BODY.size:
        font.size = style.size
    if style.bold:
        font.bold = True
    if style.colour != _BODY.colour:
        font.color = f"#{style.colour}"
    if style.vertical != _BODY.vertical:
        cells.vertical_alignment = style.vertical
    if style.align:
        cells.horizontal_alignment = style.align
    if style.fill:
        cells.color = f"#{style.fill}"
    if style.ruled:
        sides = ["edge_bottom", "inside_horizontal"] if len(block.rows) > 1 else ["edge_bottom"]
        cells.borders.set(sides, line_style="continuous", color=f"#{RULE}")
    if style.wrap:
        cells.wrap_text = True


def _target(link: Link) -> str:
    quoted = link.sheet.replace("'", "''")
    return f"'{quoted}'!{link.cell}"


def _set_up_page(platform: Platform, sheet: xw.Sheet, layout: Sheet) -> None:
    row, columns = layout.repeat_row, layout.print_columns
    title_rows = "" if row is None else f"${row + 1}:${row + 1}"
    area = "" if columns is None else f"$A:${column_letters(columns - 1)}"
    platform.set_up_page(sheet, layout.landscape, title_rows, area)


def _runs(values: Sequence[_Value]) -> list[tuple[int, int, _Value]]:
    """Where each run of equal values starts, its length, and the value."""
    runs = [list(run) for _, run in groupby(enumerate(values), key=lambda pair: pair[1])]
    return [(run[0][0], len(run), run[0][1]) for run in runs]
