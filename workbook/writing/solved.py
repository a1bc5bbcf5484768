"""The workbook that the command line writes: the results, then the input to solve again from."""

from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

from openpyxl.worksheet.worksheet import Worksheet

from qrcore import progress
from workbook.cells import Grid
from workbook.outcome import Outcome
from workbook.results.layout import GENERAL, Block, Sheet
from workbook.results.sheets import results_sheets
from workbook.run import Source
from workbook.template import dressed
from workbook.template.inputs import rectangle
from workbook.writing.kept import kept_input
from workbook.writing.xlsx import Page, write_workbook

_SAMPLED_ROWS = 60
_NARROWEST, _WIDEST = 11, 30


def write_solved(file: BinaryIO, outcome: Outcome, source: Source) -> bool:
    """Gives whether the workbook holds all the input, and so solves again to the same plan."""
    assert outcome.reading is not None
    progress.report("Writing")
    kept = kept_input(source, outcome.reading)
    outcome.messages[:0] = kept.messages
    pages = []
    theirs = [grid.name for grid in kept.grids]
    for sheet in results_sheets(outcome, theirs, renamed=kept.names):
        links = [
            replace(link, sheet=kept.names[link.sheet])
            for link in sheet.links
            if link.sheet in kept.names
        ]
        pages.append(Page(replace(sheet, links=links)))
    write_workbook(file, [*pages, *map(_copied, kept.grids)])
    return not kept.messages


def _copied(grid: Grid) -> Page:
    page = dressed(grid) or _plain(grid)
    if not grid.formats:
        return page
    blocks = [part for block in page.sheet.blocks for part in _with_formats(block, grid)]
    return replace(page, sheet=replace(page.sheet, blocks=blocks))


def _with_formats(block: Block, grid: Grid) -> Iterator[Block]:
    """The block, cut wherever the grid's number formats change from one row to the next."""
    usual = [*block.formats, *[GENERAL] * block.area.width][: block.area.width]
    formatted = [
        (at, by_row)
        for column, by_row in grid.formats.items()
        if 0 <= (at := grid.left + column - block.left) < len(usual)
    ]
    start, formats = 0, usual
    for row, cells in enumerate(block.rows):
        needed = [*formats]
        for at, by_row in formatted:
            if isinstance(cells[at], int | float):
                shown_as = by_row.get(block.top + row - grid.top)
                needed[at] = shown_as.code if shown_as else usual[at]
        if needed != formats and row > start:
            yield replace(block, top=block.top + start, rows=block.rows[start:row], formats=formats)
            start = row
        formats = needed
    yield replace(block, top=block.top + start, rows=block.rows[start:], formats=formats)


def _plain(grid: Grid) -> Page:
    """A sheet of the analyst's own: its values, each in the cell that it came from."""
    rows = rectangle(grid)
    longest = [
        max(len(cell) if isinstance(cell, str) else 0 for cell in column)
        for column in zip(*rows[:_SAMPLED_ROWS], strict=True)
    ]
    widths = [min(max(length + 2, _NARROWEST), _WIDEST) for length in longest]
    return Page(Sheet(grid.name, [Block(0, 0, rows)], widths), _show_gridlines)


def _show_gridlines(worksheet: Worksheet) -> None:
    worksheet.sheet_view.showGridLines = True
