"""Gather the settings and the column mappings from every place that may hold them."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from qrcore.inputs.schema import SETTINGS
from workbook.cells import Grid, is_template
from workbook.reading.columns.mappings import Mappings
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.text import quoted, squeezed, text_of
from workbook.reading.settings.find import (
    Entry,
    around_table,
    beside_table,
    is_setting_row,
    is_settings_sheet,
    names_setting,
    on_sheet,
)
from workbook.reading.settings.parse import Written
from workbook.reading.tables.find_header import SEARCHED_ROWS
from workbook.reading.tables.table import Table


def settings_sheets(grids: Sequence[Grid]) -> list[Grid]:
    """Weakest first: the sheet that we added to a workbook beats the workbook's own."""
    found = [grid for grid in grids if len(grids) > 1 and is_settings_sheet(grid)]
    return sorted(found, key=lambda grid: (squeezed(grid.name).startswith("qr"), is_template(grid)))


def layered(sources: Iterable[Sequence[Entry]], log: Log) -> Written:
    written = Written()
    for entries in sources:
        written.overlay(entries, log)
    return written


def on_sheets(grids: Iterable[Grid], log: Log) -> list[list[Entry]]:
    return [on_sheet(grid, log) for grid in grids]


def in_range(grid: Grid | None, log: Log) -> list[Entry]:
    """A row of amounts, given where a range of settings may be, must not pass for no limit."""
    entries = on_sheet(grid, log) if grid else []
    if grid and not entries:
        cure = "Give one amount for the budget, or a range of names beside their values."
        log.error(grid.address(0, 0), f"This range has several cells, but no setting. {cure}")
    return entries


def mappings_from(
    grids: Sequence[Grid], written: Written, columns: Mapping[str, str], log: Log
) -> Mappings:
    """Those above a table are needed to find that table, so the top of each sheet is searched."""
    above = [
        entry
        for grid in grids
        if len(grids) == 1 or not is_settings_sheet(grid)
        for entry in around_table(grid, _mapping_rows(grid), Log())
    ]
    mappings = Mappings()
    for entry in (*above, *written.mappings):
        theirs, sign, ours = text_of(entry.cell).rpartition("=")
        if sign and theirs.strip():
            mappings.add(theirs, ours, entry.where, log)
        elif entry.key == "column":
            cure = 'Write it as "Their heading=Our heading".'
            log.error(entry.where, f"Column is {quoted(entry.cell)}. {cure}")
    for theirs, ours in columns.items():
        mappings.add(theirs, ours, log.cures.place_of_override("column"), log)
    return mappings


def _mapping_rows(grid: Grid) -> list[int]:
    return [
        at
        for at, row in enumerate(grid.rows[:SEARCHED_ROWS])
        for name, value in pairwise(row[:4])
        if isinstance(value, str) and "=" in value and text_of(name).lower() == "column"
    ]


def round_table(table: Table, records: Sequence[int], log: Log) -> list[Entry]:
    """The settings above, below and beside a table."""
    view, grid = table.view, table.view.grid
    if is_template(grid):
        return []
    if view.sources is not None:
        spare = [view.skipped + h.column for h in table.headings if h.key is None]
        named = [at for at in spare if any(map(names_setting, grid.rows[at][:8]))]
        return around_table(grid, [*range(view.skipped), *named], log)
    used = {
        *(h.column for h in table.headings if h.key),
        *(c for s in table.series for c in s.columns),
    }
    last = max(records, default=table.header.main)
    # Numbers within the header are years and periods. "Budget|2000" is still a setting.
    above = [
        at
        for at, row in enumerate(grid.rows[: table.header.main])
        if at not in table.header.rows or is_setting_row(row) or not any(map(is_number, row))
    ]
    seen = set(records)
    ends = range(max(table.below.start, len(grid.rows) - SEARCHED_ROWS), len(grid.rows))
    near = range(last + 1, min(last + SEARCHED_ROWS, len(grid.rows)))
    below = [at for at in sorted({*ends, *near} - seen) if is_setting_row(grid.rows[at])]
    beside = range(table.header.main, min(last + 1, table.header.main + 40))
    return [*around_table(grid, [*above, *below], log), *beside_table(grid, beside, used)]


def warn_of_strays(unused: Iterable[Grid], written: Written, log: Log) -> None:
    """A limit typed on a front page would otherwise be passed over in silence."""
    for grid in unused:
        rows = [at for at, row in enumerate(grid.rows[:SEARCHED_ROWS]) if is_setting_row(row[:20])]
        for entry in around_table(grid, rows, Log()):
            if is_number(entry.cell) and not written.text(entry.key) and entry.key in SETTINGS:
                text = f"{SETTINGS[entry.key].heading} {quoted(entry.cell)} was not used."
                log.warning(entry.where, f"{text} To use it, put it on a sheet named Settings.")
