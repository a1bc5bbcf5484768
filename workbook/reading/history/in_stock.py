"""The periods in which each component was in stock, from a table shaped like the history."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qrcore.arrays import Indices, Mask
from qrcore.errors import counted
from workbook.reading.columns.assign import assign, is_empty
from workbook.reading.history.long import labels_of, stock_marks
from workbook.reading.history.long_columns import LongColumns, time_columns
from workbook.reading.history.matrix import MOSTLY_IN_STOCK, block
from workbook.reading.history.period_columns import ends_of
from workbook.reading.history.period_labels import Stamp
from workbook.reading.history.period_order import of_dates
from workbook.reading.history.periods import Periods, offset_in, periods_of, start_of
from workbook.reading.history.timeline import Hints, UnclearPeriodsError, single_dates, timeline
from workbook.reading.joins.keys import Key, shown
from workbook.reading.joins.matching import matched
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import listed, text_of
from workbook.reading.parsing.units import DAYS, TIME_UNITS
from workbook.reading.result import ColumnUse
from workbook.reading.tables.by_values import are_flags
from workbook.reading.tables.keyed_table import KEYS, KeyedTable, keyed_table, with_keys_of
from workbook.reading.tables.table import Table

_WHAT = "the in-stock table"
_NOWHERE = -1


def of_in_stock(table: Table, components: KeyedTable, log: Log) -> KeyedTable | None:
    table = with_keys_of(table, components) or table
    taken = assign(table, KEYS, log)
    if "component" in taken and table.series:
        return keyed_table(table, taken, log, max(table.series, key=lambda s: len(s.columns)))
    rest = [h for h in table.headings if h.key not in (*KEYS, "date", "year", "ignore")]
    rest = [h for h in rest if not is_empty(table, h.column)]
    marks = [h for h in rest if are_flags(table.view.column(h.column, table.sample))]
    marks = [h for h in rest if h.key in ("in_stock", "on_hand")] or marks
    if "component" in taken and len(marks) == 1 and (times := time_columns(table, log)):
        return keyed_table(table, taken, log, ledger=LongColumns(times[0], times[1:], marks[0]))
    log.error(
        table.where,
        "No in-stock table was found. Give it a column of components and one for each period, or "
        "the columns Component, Date and In stock, with yes or no.",
        key="in_stock",
    )
    return None


def read_in_stock(
    source: KeyedTable, ours: Sequence[Key], periods: Periods, hints: Hints, log: Log
) -> Mask | None:
    """Components × the history's periods. A blank, or no entry at all, means in stock."""
    keys = source.keys
    try:
        read = _long if source.ledger else _wide
        out, known = read(source, periods, hints, log)
    except UnclearPeriodsError as unclear:
        log.error(unclear.where, str(unclear), *unclear.remedies, key="in_stock")
        return None
    found = matched(source, keys.distinct, ours, _WHAT, log).most_specific()
    in_stock = np.ones((len(ours), periods.length), dtype=bool)
    present, starts = np.unique(found.components, return_index=True)
    if len(present):
        outs, counts = (np.add.reduceat(each[found.entries], starts) for each in (out, known))
        in_stock[present] = outs <= (1 - MOSTLY_IN_STOCK) * counts
    if source.series and 0 < len(present) < len(ours):
        names = [shown(ours[at]) for at in np.setdiff1d(range(len(ours)), present).tolist()]
        text = f"{_WHAT.capitalize()} has no row for {counted(len(names))} ({listed(names)})"
        log.note(source.key_cell(), f"{text}, taken as always in stock.")
    return in_stock


def _wide(source: KeyedTable, periods: Periods, hints: Hints, log: Log) -> tuple[Indices, Indices]:
    """For each key and period, how many entries say out of stock, and how many there are."""
    series, view, rows = source.series, source.table.view, source.rows
    assert series is not None
    where = view.span(series.row, series.columns[0], series.columns[-1])
    try:
        found = timeline(series.cells, series.labels, replace(hints, period=periods.unit), True)
        own = periods_of(found, [*series.cells[:1], series.caption])
        if own.unit and periods.unit and own.unit.days > periods.unit.days:
            raise _too_coarse(own.unit.name, periods)
        if periods.first_day and own.first_day:
            positions = _positions([*found.stamps.values()], periods)
        elif (offset := offset_in(own, periods, is_after=False)) is not None:
            positions = np.array(found.scale.positions) + offset
        else:
            positions = _positions([*found.stamps.values()], periods)
        inside = np.flatnonzero((positions >= 0) & (positions < periods.length))
        if not len(inside):
            raise UnclearPeriodsError(0, _NO_OVERLAP)
    except UnclearPeriodsError as unclear:
        unclear.where = view.address(series.row, series.columns[unclear.at])
        raise
    columns = [series.columns[[*found.stamps][at]] for at in inside]

    def place(at: int) -> str:
        return view.address(rows[at // len(columns)], columns[at % len(columns)])

    marks = stock_marks(block(view, rows, columns), series.caption, place, log)
    if lacking := periods.length - len(np.unique(positions[inside])):
        text = f"{_WHAT.capitalize()} lacks {counted(lacking, 'period')} of the history"
        log.warning(where, f"{text}, taken as in stock. Check its first and last dates.")
    heading = ends_of(series.cells)
    log.columns.append(ColumnUse(where, heading, "In stock"))
    slots = source.keys.owners[:, None] * periods.length + positions[inside]
    return _counted(slots.ravel(), marks, len(source.keys.distinct), periods.length)


def _long(source: KeyedTable, periods: Periods, hints: Hints, log: Log) -> tuple[Indices, Indices]:
    columns, view, rows = source.ledger, source.table.view, source.rows
    assert columns is not None
    cells, labels, which = labels_of(source, columns)
    try:
        stamps = single_dates(cells, labels, hints)
        if unread := [at for at in range(len(cells)) if at not in stamps]:
            text = f'"{text_of(cells[unread[0]])}" is not a date. Write it as in 2024-01-31.'
            raise UnclearPeriodsError(unread[0], text)
        unit = TIME_UNITS.get(stamps[0].kind)
        if unit and periods.unit and unit.days > periods.unit.days:
            raise _too_coarse(unit.name, periods)
    except UnclearPeriodsError as unclear:
        unclear.where = view.address(rows[int((which == unclear.at).argmax())], columns.when.column)
        raise
    positions = _positions([*stamps.values()], periods)[which]
    mark = columns.quantity

    def place(at: int) -> str:
        return view.address(rows[at], mark.column)

    marks = stock_marks(view.column(mark.column, rows), mark.text, place, log)
    inside = (positions >= 0) & (positions < periods.length)
    where = source.table.header.address
    if not inside.any():
        log.warning(where(columns.when.column), _NO_OVERLAP)
    log.columns += [ColumnUse(where(h.column), h.text, "In stock date") for h in columns.times]
    log.columns.append(ColumnUse(where(mark.column), mark.text, "In stock"))
    slots = (source.keys.owners * periods.length + positions)[inside]
    out, known = _counted(slots, marks[inside], len(source.keys.distinct), periods.length)
    if periods.first_day and stamps[0].kind == "date" and not marks.any():
        edges = periods.days(0, periods.length)
        days = np.array([*map(start_of, stamps.values())], dtype="datetime64[D]")
        if of_dates(days.tolist()).unit in (DAYS, None) and not np.isin(days, edges).all():
            known[:] = np.diff(edges).astype(int)  # a list of nothing but the days out of stock
    return out, known


_NO_OVERLAP = (
    f"{_WHAT.capitalize()} has none of the history's periods. Head or date both in the same way."
)


def _too_coarse(unit: str, periods: Periods) -> UnclearPeriodsError:
    assert periods.unit is not None
    text = f"{_WHAT.capitalize()} is in {unit}, but the history is in {periods.unit.name}."
    return UnclearPeriodsError(0, f"{text} Give both in the same periods.")


def _positions(stamps: Sequence[Stamp], periods: Periods) -> Indices:
    """The period of the history that each stamp names, or falls in."""
    positions = np.array([periods.positions.get(stamp, _NOWHERE) for stamp in stamps])
    if periods.first_day:
        days = np.array([*map(start_of, stamps)], dtype="datetime64[D]")
        by_date = np.searchsorted(periods.days(0, periods.length), days, side="right") - 1
        positions = np.where(positions == _NOWHERE, by_date, positions)
    return positions


def _counted(slots: Indices, marks: Mask, keys: int, length: int) -> tuple[Indices, Indices]:
    out, known = (np.bincount(each, minlength=keys * length) for each in (slots[~marks], slots))
    return out.reshape(keys, length), known.reshape(keys, length)
