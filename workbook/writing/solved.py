"""The workbook that the command line writes: the results, then the input to solve again from."""

from dataclasses import replace
from typing import BinaryIO

from openpyxl.worksheet.worksheet import Worksheet

from qrcore import progress
from workbook.cells import Grid
from workbook.outcome import Outcome
from workbook.results.layout import Block, Sheet
from workbook.results.sheets import results_sheets
from workbook.template import dressed
from workbook.template.inputs import rectangle
from workbook.writing.kept import kept_input
from workbook.writing.source import Source
from workbook.writing.xlsx import Page, write_workbook

_SAMPLED_ROWS = 60
_NARROWEST, _WIDEST = 11, 30


def write_solved(file: BinaryIO, outcome: Outcome, source: Source) -> None:
    assert outcome.reading is not None
    progress.report("Writing")
    kept = kept_input(source, outcome.reading)
    outcome.messages[:0] = kept.messages
    pages = []
    for sheet in results_sheets(outcome, theirs=[grid.name for grid in kept.grids]):
        links = [
            replace(link, sheet=kept.names[link.sheet])
            for link in sheet.links
            if link.sheet in kept.names
        ]
        pages.append(Page(replace(sheet, links=links)))
    write_workbook(file, [*pages, *(dressed(grid) or _plain(grid) for grid in kept.grids)])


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
