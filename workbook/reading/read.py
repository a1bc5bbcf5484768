"""The steps from grids to a reading, in order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from qrcore.errors import InputError
from workbook.cells import Cell, Grid, is_results
from workbook.reading.assembly import Assembly
from workbook.reading.joins.find_tables import Finder, Tables
from workbook.reading.joins.suppliers import one_supplier_each
from workbook.reading.messages.account import account_of, not_read
from workbook.reading.messages.column_report import report_encoding
from workbook.reading.messages.cures import Cures
from workbook.reading.messages.log import Log
from workbook.reading.result import Reading
from workbook.reading.settings import sources
from workbook.reading.settings.parse import Written, from_overrides
from workbook.reading.tables import find_sheet as choosing
from workbook.reading.tables.find_sheet import Sheets
from workbook.reading.tables.keep_rows import RowFilter, without_repeats
from workbook.reading.tables.keyed_table import named_as_in, of_components, of_history, with_price
from workbook.reading.tables.table import Table


def understand(
    grids: Sequence[Grid],
    *,
    overrides: Mapping[str, Cell] = {},
    sheet: str | None = None,
    history: Sequence[Grid] = (),
    in_stock: Sequence[Grid] = (),
    open_orders: Sequence[Grid] = (),
    joins: Sequence[Sequence[Grid]] = (),
    columns: Mapping[str, str] = {},
    settings: Grid | None = None,
    active_sheet: str | None = None,
    in_excel: bool = False,
) -> Reading:
    """The components and settings that the grids hold. Raises InputError if there is no table.

    `overrides` are raw values by setting key, and beat everything else; `settings` is a range of
    names and values, and beats the grids. `history`, `in_stock`, `open_orders` and each of `joins`
    are the sheets of a further file. `columns` maps their headings to ours. `sheet` must
    hold the components, while `active_sheet` only breaks a tie. Messages for a user who is
    `in_excel` mention no flags.
    """
    log = Log(Cures(in_excel))
    every, grids = grids, [grid for grid in grids if not is_results(grid)]
    flags = from_overrides({**overrides, "sheet": sheet or overrides.get("sheet")}, log)
    lists = sources.settings_sheets(grids)
    layers = [*sources.on_sheets(lists, log), sources.in_range(settings, log), flags]
    early = sources.layered(layers, Log())
    mappings = sources.mappings_from(every, early, columns, log)
    sheets = Sheets(grids, mappings)
    keep = RowFilter(sources.keep_rows_from(grids, early), early.choice("date_order"), log)
    try:
        table = _components_table(sheets, early, active_sheet, log)
        main = of_components(table, log)
        written = sources.layered([sources.round_table(table, main.rows, log), *layers], log)
        other = _history_table(sheets, history, joins, table, written, log)
    except InputError as refusal:
        raise not_read(refusal, grids, sheets.tables(), mappings, log) from None
    main = named_as_in(other, main, log) if other else main
    found = Tables(main, of_history(other, main, log) if other else None)
    joins = [each for each in joins if not (other and any(g is other.view.grid for g in each))]
    Finder(found, sheets, log).find(in_stock, open_orders, joins)
    if found.history and not any("unit_price" in each.taken for each in found.every()):
        found.history = with_price(found.history, log)
    _choose_rows(found, keep, written, log)
    # Overflow gives infinity, which the checks of range then refuse in words.
    with np.errstate(over="ignore", invalid="ignore"):
        reading = Assembly(found, written, log).reading(flags)
    tables = [each.table for each in found.every()]
    _report_mappings(tables, sheets, log)
    used = [*(each.view.grid for each in tables), *lists]
    report_encoding(used, log)
    unused = [grid for grid in grids if not any(grid is each for each in used)]
    sources.warn_of_strays(unused, written, log)
    unread = [grid.name for grid in unused if sheets.is_filled(grid)]
    account = account_of(reading, tables, unread, mappings, written, log)
    names = [*dict.fromkeys(grid.name for grid in used)]
    return replace(reading, input_sheets=names, account=account)


def _choose_rows(found: Tables, keep: RowFilter, written: Written, log: Log) -> None:
    found.main, found.joins = keep(found.main), [*map(keep, found.joins)]
    found.history, found.in_stock, found.orders, found.forecast = (
        each and keep(each)
        for each in (found.history, found.in_stock, found.orders, found.forecast)
    )
    keep.report_unused()
    found.main = one_supplier_each(found.main, None, log)
    found.joins = [one_supplier_each(each, found.main, log) for each in found.joins]
    if written.choice("skip_bad_rows") != "yes":
        found.main = without_repeats(found.main, log)
        found.history = found.history and without_repeats(found.history, log)


def _components_table(sheets: Sheets, written: Written, active: str | None, log: Log) -> Table:
    if name := written.text("sheet"):
        grid = sheets.named(name, written.entries["sheet"].where)
        if table := sheets.table_of(grid):
            return table
        raise choosing.no_table([grid], log)
    if name := written.text("history_sheet"):
        others = [grid for grid in sheets.grids if grid.name != name]
        sheets = replace(sheets, grids=others or sheets.grids)
    return choosing.components_table(sheets, active, log)


def _history_table(
    sheets: Sheets,
    given: Sequence[Grid],
    joins: Sequence[Sequence[Grid]],
    components: Table,
    written: Written,
    log: Log,
) -> Table | None:
    name = written.text("history_sheet")
    if given:
        sheets = sheets.of(given)
        if not any(grid.name == name for grid in sheets.grids):
            return choosing.history_in_file(sheets, log)
    if name is None:
        joined = [grids[0] for grids in joins if len(grids) == 1]
        return choosing.history_beside(sheets.of([*sheets.grids, *joined]), components, log)
    grid = sheets.named(name, written.entries["history_sheet"].where)
    return None if grid is components.view.grid else choosing.named_history(sheets, grid, log)


def _report_mappings(tables: Sequence[Table], sheets: Sheets, log: Log) -> None:
    headings = [heading for table in tables for heading in table.header.headings]
    series = [each for table in tables for each in table.series]
    used = {*(heading.mapping for heading in headings), *(each.mapping for each in series)}
    used |= sheets.ignored
    sheets.mappings.report_unused(used, [heading.text for heading in headings], log)
