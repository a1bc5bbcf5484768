"""A history with a column for each period."""

from collections.abc import Sequence
from itertools import chain
from operator import itemgetter

import numpy as np

from qrcore.errors import counted
from workbook.cells import Cell
from workbook.reading.history.join import History, check_span, quantities, report_style, span_remark
from workbook.reading.history.period_columns import Series, names_demand
from workbook.reading.history.timeline import Hints, Timeline, UnclearPeriodsError, timeline
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader
from workbook.reading.parsing.text import listed, quoted, text_of
from workbook.reading.parsing.units import DAYS
from workbook.reading.result import ColumnUse
from workbook.reading.tables.orientation import View
from workbook.reading.tables.table import Table

_SATURDAY = 5


def demand_series(table: Table, log: Log) -> Series | None:
    rivals = [series for series in table.series if series.is_demand]
    rivals = [s for s in rivals if s.mapping] or [*filter(names_demand, rivals)] or rivals
    if len(rivals) > 1:
        captions = [series.caption for series in rivals]
        mapping = log.cures.mapping(max(captions, key=bool), "History")
        log.error(
            span_of(table, rivals[1]),
            f"The periods under {listed(captions)} could each be the demand history. Remove the "
            f"wrong ones, or choose with {mapping}.",
        )
    return rivals[0] if rivals else None


def span_of(table: Table, series: Series) -> str:
    return table.view.span(series.row, series.columns[0], series.columns[-1])


def report_unused(table: Table, used: Series | None, log: Log) -> None:
    for series in table.series:
        if series is not used:
            heading = f"{series.caption} {text_of(series.cells[0])} to {text_of(series.cells[-1])}"
            remark = ""
            if not series.is_demand and not series.mapping:
                mapping = log.cures.mapping(series.caption, "History")
                remark = f"Not demand. If it is, use {mapping}."
            log.columns.append(ColumnUse(span_of(table, series), heading.strip(), None, "", remark))


def block(view: View, rows: Sequence[int], columns: Sequence[int]) -> list[Cell]:
    """The cells row by row. There are at least two columns."""
    pick, width = itemgetter(*columns), max(columns) + 1
    lines = (view.rows[row] for row in rows)
    padded = (line if len(line) >= width else [*line, *[None] * width] for line in lines)
    return [*chain.from_iterable(map(pick, padded))]


def read_wide(
    table: Table,
    series: Series,
    rows: Sequence[int],
    names: list[str],
    reader: NumberReader,
    hints: Hints,
    log: Log,
) -> History | None:
    """None if every cell is blank. Raises UnclearPeriodsError, with `where` set."""
    view, where = table.view, span_of(table, series)
    try:
        found = timeline(series.cells, series.labels, hints, is_wide=True)
        _check_columns(found, series)
        check_span(found, len(rows), series.cells)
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
        log.columns.append(ColumnUse(where, _heading(series), None, remark="Empty."))
        return None
    positions = np.array(found.scale.positions)
    start, stop = positions[is_used].min(), positions[is_used].max() + 1
    values = np.full((len(rows), found.scale.length), _absent(found, where, log))
    values[:, positions] = given
    if unused := found.scale.length - int(stop - start):
        text = f"{counted(unused, 'period')} at the start or the end of the history, blank in "
        log.note(where, f"{text}every row, were left out. Enter 0 if there was no demand.")
    report_style(found, where, log)
    unit = found.scale.unit
    remark = span_remark(found, series.cells, found.scale.length)
    per = f"units per {unit.name[:-1]}" if unit else ""
    log.columns.append(ColumnUse(where, _heading(series), "History", per, remark))
    faults = [(at // len(columns), place(at), text) for at, text in wrong.items()]
    values = values[:, start:stop]
    return History(names, values, unit, where, lambda row: place(row * len(columns)), faults)


def _heading(series: Series) -> str:
    return f"{text_of(series.cells[0])} to {text_of(series.cells[-1])}"


def _check_columns(found: Timeline, series: Series) -> None:
    seen: dict[int, int] = {}
    for at, position in zip(found.stamps, found.scale.positions, strict=True):
        if position in seen:
            text = (
                f"{quoted(series.cells[at])} is the same period as an earlier column. Correct its "
                "heading, or remove the columns that are not demand."
            )
            raise UnclearPeriodsError(at, text)
        seen[position] = at
    for at, cell in enumerate(series.cells):
        if at not in found.stamps:
            text = f"{quoted(cell)} is not written like the other periods. Write them all one way."
            raise UnclearPeriodsError(at, text)
    if len(seen) < 2 or found.scale.coverage < 0.5:
        text = (
            f"The periods from {_heading(series)} are not evenly spaced. Give a column for each "
            "day, week or month, or a long table of Component, Date and Quantity."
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
