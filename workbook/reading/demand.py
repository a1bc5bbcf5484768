"""The demand history of the components, from whichever table holds it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats
from workbook.reading.body import split_rows
from workbook.reading.catalogue import Catalogue
from workbook.reading.history import History, matched
from workbook.reading.log import Log
from workbook.reading.long import read_long, record_names
from workbook.reading.numbers import NumberReader
from workbook.reading.timeline import Hints, UnclearPeriodsError
from workbook.reading.units import TimeUnit
from workbook.reading.wide import read_wide
from workbook.reading.words import counted, quoted, text_of


@dataclass(frozen=True)
class Demand:
    """A row of `values` for each component. `place` finds where that row was read."""

    values: Floats | None = None
    unit: TimeUnit | None = None
    where: str | None = None
    place: Callable[[int], str | None] = lambda _: None


def read_history(
    source: Catalogue,
    names: list[str] | None,
    reader: NumberReader,
    hints: Hints,
    is_needed: bool,
    log: Log,
) -> History | None:
    """`names` are those of the source's rows, if they are known already.

    Periods that cannot be understood stop the run only if the history `is_needed`.
    """
    table, rows = source.table, source.rows
    if not rows or (names is None and "component" not in source.taken):
        return None
    try:
        if source.ledger:
            names = names or record_names(table, source.taken["component"], rows, log)
            history = read_long(table, source.ledger, rows, names, reader, hints, log)
        elif source.series:
            names = names or _row_names(source, log)
            found = read_wide(table, source.series, rows, names, reader, hints, log)
            if found is None:
                return None
            history = found
        else:
            return None
    except UnclearPeriodsError as unclear:
        if is_needed:
            log.error(unclear.where, str(unclear))
        else:
            log.warning(unclear.where, f"The history was not used. {unclear}")
        return None
    row_of = {name: row for row, name in enumerate(history.names)}
    for index, text in split_rows(table, rows).items():
        history.faults.append((row_of[names[index]], table.view.address(rows[index], 0), text))
    return history


def _row_names(source: Catalogue, log: Log) -> list[str]:
    view, column = source.table.view, source.taken["component"].column
    names = [text_of(cell) for cell in view.column(column, source.rows)]
    if "" in names:
        text = f"Left out {counted(names.count(''), 'row')} of history with no component."
        log.warning(view.address(source.rows[names.index("")], column), f"{text} Enter the name.")
    return names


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
