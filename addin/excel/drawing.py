"""Draws a described sheet on an open workbook, a block at a time."""

from collections.abc import Sequence
from itertools import groupby
from typing import TypeVar

import xlwings as xw

from addin.excel.charts import add_chart
from addin.excel.platform import Platform
from addin.excel.reading import bands
from addin.excel.values import as_entry
from workbook.cells import column_letters
from workbook.results.layout import FONT, GENERAL, RULE, STYLES, Area, Block, Link, Sheet

_Value = TypeVar("_Value")


def draw_sheet(platform: Platform, sheet: xw.Sheet, layout: Sheet) -> None:
    """Replace what the sheet holds. No cell is deleted, so formulas that point here still work."""
    sheet.visible = True
    platform.show(sheet)
    _wipe(platform, sheet)
    for left, count, width in _runs(layout.widths):
        sheet.range(Area(0, left, 1, count).address).column_width = width
    for block in layout.blocks:
        draw_block(sheet, block, layout.links)
    # Last, because blocks share rows, and fitting one block's rows would undo another's height.
    for block in layout.blocks:
        if block.row_height is not None:
            sheet.range(block.area.address).row_height = block.row_height
    if layout.filter is not None:
        platform.add_filter(sheet.range(layout.filter.address))
    for chart in layout.charts:
        add_chart(platform, sheet, chart)
    sheet.show_gridlines = False
    platform.freeze(sheet.book, *layout.freeze)
    sheet.range("A1").select()
    _set_up_page(platform, sheet, layout)


def draw_block(sheet: xw.Sheet, block: Block, links: Sequence[Link] = ()) -> None:
    area = block.area
    entries = [[as_entry(cell) for cell in row] for row in block.rows]
    formats = list(block.formats)
    for link in links:
        row, column = link.row - area.top, link.column - area.left
        if 0 <= row < area.height and 0 <= column < area.width:
            entries[row][column] = _link_formula(link, str(block.rows[row][column]))
            formats[column : column + 1] = [GENERAL] if formats else []
    for band in bands(area):
        first = band.top - area.top
        sheet.range(band.address).raw_value = entries[first : first + band.height]
    for left, count, number_format in _runs(formats):
        if number_format != GENERAL:
            columns = Area(area.top, area.left + left, area.height, count)
            sheet.range(columns.address).number_format = number_format
    cells = sheet.range(Area(area.top, area.left, area.height, area.width * block.span).address)
    if block.span > 1:
        cells.merge(across=True)
    _apply_style(cells, block)


def _wipe(platform: Platform, sheet: xw.Sheet) -> None:
    # Under a filter Excel clears only the rows in view, and writes a block to the wrong rows.
    platform.remove_filter(sheet)
    for _ in range(len(sheet.charts)):
        sheet.charts(1).delete()
    used = sheet.used_range
    used.row_hidden = used.column_hidden = False
    sheet.clear()
    used.rows.autofit()


def _apply_style(cells: xw.Range, block: Block) -> None:
    style, font = STYLES[block.style], cells.font
    font.name, font.size, font.bold, font.color = FONT, style.size, style.bold, f"#{style.colour}"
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


def _link_formula(link: Link, text: str) -> str:
    """Formulas go in with their block, where real hyperlinks would take a call each."""
    sheet = link.sheet.replace("'", "''")
    target, label = (each.replace('"', '""') for each in (f"#'{sheet}'!{link.cell}", text[:255]))
    return f'=HYPERLINK("{target}","{label}")'


def _set_up_page(platform: Platform, sheet: xw.Sheet, layout: Sheet) -> None:
    row, columns = layout.repeat_row, layout.print_columns
    title_rows = "" if row is None else f"${row + 1}:${row + 1}"
    area = "" if columns is None else f"$A:${column_letters(columns - 1)}"
    platform.set_up_page(sheet, layout.landscape, title_rows, area)


def _runs(values: Sequence[_Value]) -> list[tuple[int, int, _Value]]:
    """Where each run of equal values starts, its length, and the value."""
    runs = [list(run) for _, run in groupby(enumerate(values), key=lambda pair: pair[1])]
    return [(run[0][0], len(run), run[0][1]) for run in runs]
