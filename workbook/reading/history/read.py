"""The demand history of the components, from whichever table holds it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats
from qrcore.errors import counted
from workbook.reading.columns.checks import check_history
from workbook.reading.history.join import History, matched, respelled
from workbook.reading.history.long import read_long, record_names
from workbook.reading.history.timeline import Hints, UnclearPeriodsError
from workbook.reading.history.wide import read_wide
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader
from workbook.reading.parsing.text import quoted, text_of
from workbook.reading.parsing.units import TimeUnit
from workbook.reading.tables.components_table import Catalogue
from workbook.reading.tables.data_rows import split_rows


@dataclass(frozen=True)
class Demand:
    """A row of `values` for each component. `place` finds where that row was read."""

    values: Floats | None = None
    unit: TimeUnit | None = None
    where: str | None = None
    place: Callable[[int], str | None] = lambda _: None


def history_names(source: Catalogue, components: Sequence[str], log: Log) -> list[str] | None:
    """The component on each row of a history that is a table of its own."""
    table, heading = source.table, source.taken.get("component")
    if heading is None or not (source.ledger or source.series):
        lacking = "names" if heading is None else "dates or its quantities"
        log.error(table.where, f"The history's {lacking} are all blank. Fill them in, or clear it.")
        return None
    if source.ledger:
        names = record_names(table, heading, source.rows, log)
    else:
        names = [text_of(cell) for cell in table.view.column(heading.column, source.rows)]
        if "" in names:
            where = table.view.address(source.rows[names.index("")], heading.column)
            text = f"Left out {counted(names.count(''), 'row')} of history with no component."
            log.warning(where, f"{text} Enter the name.")
    return respelled(names, components, table.header.address(heading.column), log)


def read_history(
    source: Catalogue,
    names: list[str],
    reader: NumberReader,
    hints: Hints,
    is_needed: bool,
    log: Log,
) -> History | None:
    """`names` are those of the source's rows. Unclear periods stop the run only if `is_needed`."""
    table, rows, history = source.table, source.rows, None
    try:
        if source.ledger:
            history = read_long(table, source.ledger, rows, names, reader, hints, log)
        elif source.series:
            history = read_wide(table, source.series, rows, names, reader, hints, log)
    except UnclearPeriodsError as unclear:
        if is_needed:
            log.error(unclear.where, str(unclear))
        else:
            log.warning(unclear.where, f"The history was not used. {unclear}")
    if history:
        check_history(history.values, history.where, log)
        row_of = {name: row for row, name in enumerate(history.names)}
        for index, text in split_rows(table, rows).items():
            history.faults.append((row_of[names[index]], table.view.address(rows[index], 0), text))
    return history


def own_demand(history: History, log: Log) -> Demand:
    """A history whose rows are the components' own rows."""
    known = {(error.row, error.where) for error in log.row_errors}
    for row, where, text in history.faults:
        if (row, where) not in known:
            log.row_error(where, text, "history", row)
    return Demand(history.values, history.unit, history.where, history.place)


def joined_demand(history: History, names: Sequence[str], log: Log) -> Demand:
    """A history from another table, matched by name."""
    rows = matched(history, names, log)
    index_of = {row: index for index, row in enumerate(rows) if row is not None}
    first: dict[str, int] = {}
    for row, name in enumerate(history.names):
        if first.setdefault(name, row) != row and first[name] in index_of:
            text = f"The history lists {quoted(name)} twice. Add the rows together, or remove one."
            log.row_error(history.place(row), text, "history", index_of[first[name]])
    for row, where, text in history.faults:
        if row in index_of:
            log.row_error(where, text, "history", index_of[row])
    values = np.full((len(names), history.values.shape[1]), np.nan)
    present = [index for index, row in enumerate(rows) if row is not None]
    values[present] = history.values[[row for row in rows if row is not None]]

    def place(index: int) -> str | None:
        row = rows[index]
        return None if row is None else history.place(row)

    return Demand(values, history.unit, history.where, place)
