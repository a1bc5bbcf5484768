"""The analyst's own forecast, given as periods that follow the history."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qrcore.arrays import Floats
from qrcore.errors import counted
from workbook.reading.columns.confirm_headings import sampled
from workbook.reading.history.demand import Demand, joined_demand, own_demand, read_periods
from workbook.reading.history.period_columns import names_forecast, span_of
from workbook.reading.history.periods import between, edges_in
from workbook.reading.history.timeline import Hints, UnclearPeriodsError
from workbook.reading.joins.keys import Key, shown
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader, is_number
from workbook.reading.parsing.text import listed, quoted, words
from workbook.reading.parsing.units import YEARS
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.keyed_table import KeyedTable
from workbook.reading.tables.table import Table

_MOST_YEARS = 5
_FAR = 3


def forecast_in(source: KeyedTable) -> KeyedTable | None:
    """The table with its periods, or its column, under Forecast in place of its history."""
    if series := [each for each in source.table.series if each.is_forecast]:
        return replace(source, series=series[0], ledger=None)
    column = forecast_column(source.table)
    if source.ledger and column and column.column != source.ledger.quantity.column:
        return replace(source, ledger=replace(source.ledger, quantity=column, in_stock=None))
    return None


def forecast_column(table: Table) -> Heading | None:
    """In a table with a row for each date, the forecast of that date's demand."""
    for heading in table.headings if not table.keys.isdisjoint(("date", "year")) else ():
        if heading.key in (None, "demand") and names_forecast(words(heading.text)):
            cells = sampled(table.header, heading.column)
            if cells and all(map(is_number, cells)):
                return heading
    return None


def ask_about_predictions(source: KeyedTable, log: Log) -> None:
    """A budget or a report's own projection is not planned on until the analyst says so."""
    for series in source.table.series:
        if series.is_prediction:
            log.warning(
                span_of(source.table, series),
                f"{quoted(series.cells[0])} ({series.caption}) was taken neither as history nor "
                f"as your forecast. To plan on it, use "
                f"{log.cures.mapping(series.caption, 'Forecast')}.",
            )


def read_future(
    source: KeyedTable,
    ours: Sequence[Key] | None,
    past: Demand,
    reader: NumberReader,
    hints: Hints,
    log: Log,
) -> Floats | None:
    """Components × periods of the history's length. `ours` is None if the rows are theirs."""
    assert past.periods is not None and past.values is not None
    # Remarks on blanks and gaps are those of a history, and do not hold for a forecast.
    quiet = Log(log.cures)
    try:
        given = read_periods(source, reader, hints, quiet)
        if given and given.periods.unit is None:
            quiet = Log(log.cures)
            given = read_periods(source, reader, replace(hints, period=past.unit), quiet)
    except UnclearPeriodsError as unclear:
        log.error(unclear.where, f"In the forecast: {unclear}", *unclear.remedies)
        return None
    if given is None:
        return None
    log.messages += [message for message in quiet.messages if message.level == "error"]
    own = (
        own_demand(given, log)
        if ours is None
        else joined_demand(given, source, ours, "the forecast", log)
    )
    assert own.values is not None
    start = past.periods.length
    most = round(_MOST_YEARS * YEARS.days / past.unit.days) if past.unit else given.periods.length
    edges = edges_in(given.periods, past.periods, start, start + most)
    inside = None if edges is None else edges.clip(0, given.periods.length)
    if edges is None or inside is None or inside[0] == inside[-1]:
        text = "The forecast was not used, as it has no period that follows the history."
        log.add("note" if source.ledger and edges is not None else "warning", given.where, text)
        return None
    is_known = ~np.isnan(own.values)
    future = between(np.where(is_known, own.values, 0), inside)
    # A period counts only if the forecast covers all of it.
    future[between(is_known.astype(float), inside) < np.diff(edges) - 1e-9] = np.nan
    future = future[:, : np.flatnonzero(np.diff(inside))[-1] + 1]
    _report(future, past.values, source, ours, given.where, log)
    log.columns += [
        replace(use, taken_as=use.taken_as and use.taken_as.replace("History", "Forecast"))
        for use in quiet.columns
        if all(use.where != listed.where for listed in log.columns)
    ]
    return future.clip(0)


def _report(
    future: Floats,
    past: Floats,
    source: KeyedTable,
    ours: Sequence[Key] | None,
    where: str,
    log: Log,
) -> None:
    counts = np.count_nonzero(~np.isnan(future), axis=1)
    caption = (
        source.series.caption if source.series else source.ledger and source.ledger.quantity.text
    )
    cure = log.cures.mapping(caption or f"sheet {source.table.name}", "ignore")
    log.note(
        where,
        f"Your forecast replaces ours for {counted(counts > 0)}, over "
        f"{counted(future.shape[1], 'period')}. To plan from the history alone, use {cure}.",
    )
    highest = np.nan_to_num(past).max(axis=1)
    is_far = (highest > 0) & (np.nansum(future, axis=1) > _FAR * highest * counts)
    if is_far.any():
        keys = ours or [source.keys.distinct[owner] for owner in source.keys.owners.tolist()]
        names = listed(shown(keys[at]) for at in np.flatnonzero(is_far).tolist())
        log.warning(
            where,
            f"The forecast for {names} is over {_FAR} times the highest period of the history. "
            f"If it is a total, or in another unit, correct it or use {cure}.",
        )
