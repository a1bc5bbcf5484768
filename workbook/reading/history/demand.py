"""The demand history of the components, from whichever table holds it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.errors import counted
from workbook.reading.history.long import read_long
from workbook.reading.history.matrix import History
from workbook.reading.history.periods import Periods
from workbook.reading.history.timeline import Hints, UnclearPeriodsError
from workbook.reading.history.wide import read_wide
from workbook.reading.joins.keys import Key, shown
from workbook.reading.joins.matching import check_quantities, matched
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader
from workbook.reading.parsing.text import quoted
from workbook.reading.parsing.units import TimeUnit
from workbook.reading.tables.data_rows import split_rows
from workbook.reading.tables.keyed_table import KeyedTable


@dataclass(frozen=True)
class Demand:
    """A row of `values` for each component. `place` finds where that row was read."""

    values: Floats | None = None
    unit: TimeUnit | None = None
    where: str | None = None
    place: Callable[[int], str | None] = lambda _: None
    periods: Periods | None = None
    in_stock: Mask | None = None
    next_day: date | None = None


def is_readable(source: KeyedTable, log: Log) -> bool:
    """Whether a history that is a table of its own has names and periods."""
    if "component" not in source.taken or not (source.ledger or source.series) or not source.rows:
        lacking = "dates or its quantities" if "component" in source.taken else "names"
        text = f"The history's {lacking} are all blank. Fill them in, or clear it."
        log.error(source.table.where, text, key="history")
        return False
    if "" in source.names:
        where = source.key_cell(int(source.keys.owners[source.names.index("")]))
        text = f"Left out {counted(source.names.count(''), 'row')} of history with no component."
        log.warning(where, f"{text} Enter the name.")
    return True


def read_periods(
    source: KeyedTable, reader: NumberReader, hints: Hints, log: Log
) -> History | None:
    """The quantities of a wide or a long table. Raises UnclearPeriodsError."""
    history = None
    if source.ledger:
        history = read_long(source, reader, hints, log)
    elif source.series:
        history = read_wide(source, reader, hints, log)
    for index, text in split_rows(source.table, source.rows).items() if history else ():
        assert history is not None
        row = int(source.keys.owners[index]) if source.ledger else index
        history.faults.append((row, source.table.view.address(source.rows[index], 0), text))
    return history


def read_history(
    source: KeyedTable, reader: NumberReader, hints: Hints, is_needed: bool, log: Log
) -> History | None:
    """Unclear periods stop the run only if the history `is_needed`."""
    try:
        history = read_periods(source, reader, hints, log)
    except UnclearPeriodsError as unclear:
        if is_needed:
            log.error(unclear.where, str(unclear), *unclear.remedies, key="history")
        else:
            log.warning(unclear.where, f"The history was not used. {unclear}")
        return None
    if history:
        _check_signs(history, log)
    return history


def _check_signs(history: History, log: Log) -> None:
    values = history.values
    issued, returned = values[values > 0].sum(), -values[values < 0].sum()
    if not (issued or returned or history.faults):
        log.warning(history.where, "The history is 0 throughout. Check that this is the demand.")
    if returned > issued and all(message.field != "history" for message in log.messages):
        log.add(
            "warning" if issued else "error",
            history.where,
            "The history is mostly negative, and negatives count as returns. If they are issues "
            "from stock, change their sign.",
        )


def own_demand(history: History, log: Log) -> Demand:
    """A history whose rows are the components' own rows."""
    known = {(error.row, error.where) for error in log.row_errors}
    for row, where, text in history.faults:
        if (row, where) not in known:
            log.row_error(where, text, "history", row)
    periods = history.periods
    return Demand(
        history.values,
        periods.unit,
        history.where,
        history.place,
        periods,
        history.in_stock,
        history.next_day,
    )


def joined_demand(
    history: History, source: KeyedTable, ours: Sequence[Key], what: str, log: Log
) -> Demand:
    """Periods from another table, matched by key. Rows that share a component are added up."""
    keys = source.keys
    found = matched(source, keys.distinct, ours, what, log).most_specific()
    check_quantities(source, found, keys.distinct, what, log)
    components, rows = found.components, found.entries
    if not source.ledger:
        at, rows = keys.records(found.entries)
        components = found.components[at]
        for again in np.flatnonzero(np.diff(at) == 0) + 1 if not len(found.shared()) else ():
            name = quoted(shown(keys.distinct[found.entries[at[again]]]))
            text = f"{what.capitalize()} lists {name} twice. Give each row its Location."
            log.row_error(history.place(rows[again]), text, "history", int(components[again]))
    owners: dict[int, list[int]] = {row: [] for row, _, _ in history.faults}
    for faulty in np.flatnonzero(np.isin(rows, [*owners])):
        owners[int(rows[faulty])].append(int(components[faulty]))
    for row, where, text in history.faults:
        for index in owners[row]:
            log.row_error(where, text, "history", index)
    present, starts = np.unique(components, return_index=True)
    first = dict(zip(present.tolist(), rows[starts].tolist(), strict=True))
    values = np.full((len(ours), history.values.shape[1]), np.nan)
    if len(present) == len(rows):
        values[present] = history.values[rows]
    else:
        given = history.values[rows]
        is_blank = np.logical_and.reduceat(np.isnan(given), starts)
        values[present] = np.where(is_blank, np.nan, np.add.reduceat(np.nan_to_num(given), starts))
    in_stock = None
    if history.in_stock is not None and len(rows):
        in_stock = np.ones(values.shape, dtype=bool)
        in_stock[present] = np.logical_and.reduceat(history.in_stock[rows], starts)

    def place(index: int) -> str | None:
        return history.place(first[index]) if index in first else None

    return Demand(
        values,
        history.periods.unit,
        history.where,
        place,
        history.periods,
        in_stock,
        history.next_day,
    )
