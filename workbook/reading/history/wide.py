"""A history with a column for each period."""

import numpy as np

from qrcore.errors import counted
from workbook.cells import Cell
from workbook.reading.history.matrix import (
    History,
    block,
    check_span,
    quantities,
    report_style,
    span_remark,
    without_idle_end,
)
from workbook.reading.history.period_columns import Series, ends_of, span_of
from workbook.reading.history.periods import periods_of
from workbook.reading.history.timeline import Hints, Timeline, UnclearPeriodsError, timeline
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader
from workbook.reading.parsing.text import quoted
from workbook.reading.parsing.units import DAYS
from workbook.reading.result import ColumnUse
from workbook.reading.tables.keyed_table import KeyedTable
from workbook.reading.tables.table import Table

_SATURDAY = 5


def report_unused(table: Table, used: Series | None, log: Log) -> None:
    listed = {use.where for use in log.columns}
    for series in table.series:
        if series is not used and span_of(table, series) not in listed:
            heading = f"{series.caption} {ends_of(series.cells)}"
            remark = ""
            if not series.is_demand and not series.mapping:
                mapping = log.cures.mapping(series.caption, "History")
                remark = f"Not demand. If it is, use {mapping}."
            log.columns.append(ColumnUse(span_of(table, series), heading.strip(), None, "", remark))


def read_wide(source: KeyedTable, reader: NumberReader, hints: Hints, log: Log) -> History | None:
    """None if every cell is blank. Raises UnclearPeriodsError, with `where` set."""
    table, series, rows = source.table, source.series, source.rows
    assert series is not None
    view, where = table.view, span_of(table, series)
    try:
        found = timeline(series.cells, series.labels, hints, is_wide=True)
        _check_columns(found, series)
        check_span(found, len(rows), series.cells, None)
    except UnclearPeriodsError as unclear:
        unclear.where = view.address(series.row, series.columns[unclear.at])
        raise
    columns = [series.columns[at] for at in found.stamps]

    def place(at: int) -> str:
        return view.address(rows[at // len(columns)], columns[at % len(columns)])

    flat, wrong = quantities(reader, block(view, rows, columns), place)
    given = flat.reshape(len(rows), len(columns))
    is_used = np.count_nonzero(~np.isnan(given), axis=0) > 0
    is_used[[at % len(columns) for at in wrong]] = True
    if not is_used.any():
        log.columns.append(ColumnUse(where, ends_of(series.cells), None, remark="Empty."))
        return None
    positions = np.array(found.scale.positions)
    start, stop = int(positions[is_used].min()), int(positions[is_used].max()) + 1
    values = given
    if not np.array_equal(positions, np.arange(found.scale.length)):
        values = np.full((len(rows), found.scale.length), _absent(found, where, log))
        values[:, positions] = given
    if unused := found.scale.length - (stop - start):
        text = f"{counted(unused, 'period')} at the start or the end of the history, blank in "
        log.note(where, f"{text}every row, were left out. Enter 0 if there was no demand.")
    report_style(found, where, log)
    faults = [(at // len(columns), place(at), text) for at, text in wrong.items()]
    periods = periods_of(found, [*series.cells[:1], *_above(table, series)])
    history = History(
        values, periods, where, lambda row: place(row * len(columns)), faults, found.order
    )
    history = without_idle_end(history.part(start, stop), log)
    per = f"units per {periods.unit.one}" if periods.unit else ""
    remark = span_remark(found, series.cells, history.periods)
    log.columns.append(ColumnUse(where, ends_of(series.cells), "History", per, remark))
    return history


def _above(table: Table, series: Series) -> list[Cell]:
    """The header's other texts over the first period, and the word before it."""
    view, first = table.view, series.columns[0]
    before = next((h for h in table.headings if h.column == first - 1), None)
    is_corner = before is not None and (before.key == "date" or "week" in before.text.lower())
    corner = [view.cell(series.row, first - 1)] * is_corner
    return [*corner, *(view.cell(row, first) for row in table.header.rows if row != series.row)]


def _check_columns(found: Timeline, series: Series) -> None:
    seen: dict[int, int] = {}
    for at, position in zip(found.stamps, found.scale.positions, strict=True):
        if position in seen:
            text = (
                f"{quoted(series.cells[at])} is the same period as an earlier column. Correct its "
                "heading, or set the columns that are not demand to ignore."
            )
            raise UnclearPeriodsError(at, text)
        seen[position] = at
    for at, cell in enumerate(series.cells):
        if at not in found.stamps:
            text = f"{quoted(cell)} is not written like the other periods. Write them all one way."
            raise UnclearPeriodsError(at, text)
    if (len(seen) < 2 and series.is_demand) or found.scale.coverage < 0.5:
        text = (
            f"The periods from {ends_of(series.cells)} are not evenly spaced. Give a column for "
            "each day, week or month, or a long table of Component, Date and Quantity."
        )
        raise UnclearPeriodsError(0, text)


def _absent(found: Timeline, where: str, log: Log) -> float:
    """The value of the periods that have no column."""
    missing = found.scale.length - len(found.stamps)
    if not missing:
        return np.nan
    days = found.dates if found.scale.unit is DAYS else []
    if days and not any(day.weekday() > _SATURDAY for day in days):
        text = f"{counted(missing, 'day')} with no column, such as weekends, count as no demand."
        log.note(where, text)
        return 0.0
    text = f"The history has no column for {counted(missing, 'period')}, taken as blank."
    log.warning(where, f"{text} Check the headings for a gap or a slip.")
    return np.nan
