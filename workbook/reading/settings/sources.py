"""Gather the settings and the column mappings from every place that may hold them."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from qrcore.inputs.schema import SETTINGS
from workbook.cells import Grid, is_results, is_template
from workbook.reading.columns.mappings import FLAG, SETTING, Mappings
from workbook.reading.columns.sheet import add_choices
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.text import quoted, squeezed, text_of
from workbook.reading.settings.find import (
    ALSO_CAPTIONS,
    Entry,
    around_table,
    beside_table,
    is_setting_row,
    is_settings_sheet,
    names_setting,
    on_sheet,
)
from workbook.reading.settings.parse import Written, each_line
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
    """A flag beats the Columns sheet, which must be among the grids, and that beats a setting."""
    mappings = Mappings()
    for entry in (*_above_tables(grids, "column"), *written.mappings):
        theirs, sign, ours = text_of(entry.cell).rpartition("=")
        if sign and theirs.strip():
            mappings.add(theirs, ours, entry.where, SETTING, log)
        else:
            cure = 'Write it as "Their heading=Our heading".'
            log.error(entry.where, f"Column is {quoted(entry.cell)}. {cure}")
    add_choices(grids, mappings, log)
    for theirs, ours in columns.items():
        mappings.add(theirs, ours, log.cures.place_of_override("column"), FLAG, log)
    return mappings


def keep_rows_from(grids: Sequence[Grid], written: Written) -> list[Entry]:
    above = _above_tables(grids, "keep_rows")
    return [*(line for entry in above for line in each_line(entry)), *written.keep_rows]


def _above_tables(grids: Sequence[Grid], key: str) -> list[Entry]:
    """A setting that is needed to read the table under it, from the top of each sheet."""
    grids = [grid for grid in grids if not is_results(grid)]
    return [
        entry
        for grid in grids
        if len(grids) == 1 or not is_settings_sheet(grid)
        for entry in around_table(grid, _rows_naming(grid, key), Log())
        if entry.key == key
    ]


def _rows_naming(grid: Grid, key: str) -> list[int]:
    return [
        at
        for at, row in enumerate(grid.rows[:SEARCHED_ROWS])
        for name, value in pairwise(row[:4])
        if isinstance(value, str) and "=" in value and squeezed(text_of(name)) == squeezed(key)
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
            if is_number(entry.cell) and not written.text(entry.key) and _is_limit(entry.key):
                text = f"{SETTINGS[entry.key].heading} {quoted(entry.cell)} was not used."
                log.warning(entry.where, f"{text} To use it, put it on a sheet named Settings.")


def _is_limit(key: str) -> bool:
    return key in SETTINGS and key not in ALSO_CAPTIONS
