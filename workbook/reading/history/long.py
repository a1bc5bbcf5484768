"""A history with a row for each component and date."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from qrcore.arrays import Indices, Mask
from qrcore.errors import counted
from workbook.cells import Cell
from workbook.reading.history.long_columns import LongColumns
from workbook.reading.history.matrix import (
    MOSTLY_IN_STOCK,
    History,
    check_span,
    factorized,
    quantities,
    report_style,
    span_remark,
    without_idle_end,
)
from workbook.reading.history.movements import as_issued, check_kinds, check_measures, check_repeats
from workbook.reading.history.period_labels import (
    Label,
    label,
    lacks_year,
    marked_kind,
    with_kind,
    with_year,
)
from workbook.reading.history.periods import Periods, periods_of
from workbook.reading.history.timeline import Hints, Timeline, UnclearPeriodsError, timeline
from workbook.reading.messages.cures import Remedy
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader, why_unreadable
from workbook.reading.parsing.numbers import numeral
from workbook.reading.parsing.text import is_blank, quoted, squeezed, text_of
from workbook.reading.parsing.units import DAYS, WEEKS
from workbook.reading.result import ColumnUse
from workbook.reading.tables.by_values import OUT_OF_STOCK, flag
from workbook.reading.tables.keyed_table import KeyedTable
from workbook.reading.tables.table import Table

_NO_DATE = -1
_FEW_UNDATED = 3
_NEARLY_WHOLE = 0.1  # of a period, which may be lacking
_DAY = np.timedelta64(1, "D")


def read_long(source: KeyedTable, reader: NumberReader, hints: Hints, log: Log) -> History:
    """Raises UnclearPeriodsError, with `where` set."""
    table, columns, rows, keys = source.table, source.ledger, source.rows, source.keys
    assert columns is not None
    view, owners, count = table.view, keys.owners, len(keys.distinct)

    def place(index: int, column: int = columns.when.column) -> str:
        return view.address(rows[index], column)

    cells, labels, which = labels_of(source, columns)
    try:
        found = timeline(cells, labels, hints, is_wide=False)
        check_span(found, count, cells, None if columns.parts else columns.when.text)
    except UnclearPeriodsError as unclear:
        unclear.where = place(int((which == unclear.at).argmax()))
        raise
    positions, length = _positions(found, len(cells))[which], found.scale.length
    quantity = columns.quantity
    amounts, wrong = quantities(
        reader, view.column(quantity.column, rows), lambda at: place(at, quantity.column)
    )
    faults = [(int(owners[at]), place(at, quantity.column), text) for at, text in wrong.items()]
    faults += _undated(source, found, np.flatnonzero(positions == _NO_DATE), hints, log)
    # Until the user has said which rows count, their signs say nothing.
    is_asked = check_kinds(source, amounts, log)
    amounts = np.abs(amounts) if is_asked else as_issued(source, amounts, quantity, log)
    is_dated = positions != _NO_DATE
    scale = quantity.meaning.scale if quantity.meaning else 1.0
    slots = (owners * length + positions)[is_dated]
    values, records = _added_up(slots, amounts[is_dated] * scale, count, length)
    shared = len(slots) - int(np.count_nonzero(records))
    where = table.header.address(columns.when.column)
    _report(found, shared, values.size - len(slots) + shared, where, log)
    check_measures(source, log)
    check_repeats(slots, amounts[is_dated], shared, where, log)
    in_stock = None
    if mark := columns.in_stock:
        written = view.column(mark.column, rows)
        marks = stock_marks(written, mark.text, lambda at: place(at, mark.column), log)
        out = np.bincount(slots[~marks[is_dated]], minlength=values.size).reshape(values.shape)
        in_stock = out <= (1 - MOSTLY_IN_STOCK) * records
    periods, first = periods_of(found, [columns.when.text, cells[0]]), keys.first
    history = History(
        values, periods, where, lambda r: place(first[r]), faults, found.order, in_stock
    )
    if len(given := np.flatnonzero(np.bincount(positions[is_dated & ~np.isnan(amounts)]))):
        history = history.part(0, int(given[-1]) + 1)  # later rows are there for a forecast
    history = without_idle_end(_whole_periods(history, found, log), log)
    _list_columns(table, columns, history.periods, span_remark(found, cells, history.periods), log)
    return history


def record_times(source: KeyedTable, hints: Hints) -> Indices:
    """Numbers that put the transactions in order of time; if their dates are unclear, all 0."""
    assert source.ledger is not None
    cells, labels, which = labels_of(source, source.ledger)
    for each in (replace(hints, period=None), hints):
        try:
            return _positions(timeline(cells, labels, each, is_wide=False), len(cells))[which]
        except UnclearPeriodsError:
            pass
    return np.zeros_like(which)


def labels_of(
    source: KeyedTable, columns: LongColumns
) -> tuple[list[Cell], list[Label | None], Indices]:
    """The distinct dates as cells and as labels, and which of them each record has."""
    parts = [source.table.view.column(heading.column, source.rows) for heading in columns.times]
    if len(parts) == 1:
        cells, which = factorized(parts[0])
        return cells, [_label((cell,), columns) for cell in cells], which
    times, which = factorized([*zip(*parts, strict=True)])
    return [time[0] for time in times], [_label(time, columns) for time in times], which


def _positions(found: Timeline, labels: int) -> Indices:
    positions = np.full(labels, _NO_DATE)
    positions[[*found.stamps]] = found.scale.positions
    return positions


def stock_marks(cells: Sequence[Cell], heading: str, place: Callable[[int], str], log: Log) -> Mask:
    """Whether each cell says in stock, as yes or as a quantity above 0. A blank does."""
    distinct, which = factorized(cells)
    is_reversed = squeezed(heading) in OUT_OF_STOCK
    said = np.ones(len(distinct), dtype=bool)
    wrong = []
    for at, cell in enumerate(distinct):
        if (mark := flag(cell)) is not None:
            said[at] = mark != is_reversed
        elif number := numeral(text_of(cell)):
            said[at] = (next(iter(number.values.values())) > 0) != is_reversed
        elif not is_blank(cell):
            wrong.append(at)
    if wrong:
        count = int(np.isin(which, wrong).sum())
        cure = "Enter yes or no" + f", here and in {counted(count - 1, 'other cell')}" * (count > 1)
        text = why_unreadable("In stock", distinct[wrong[0]], f"{cure}.")
        log.error(place(int((which == wrong[0]).argmax())), text, key="in_stock")
    return said[which]


def _label(time: tuple[Cell, ...], columns: LongColumns) -> Label | None:
    found = label(time[0])
    if found is None or (found.other_words and found.first.kind == "numbered"):
        return None
    if len(time) == 3 and found.is_bare_number and found.first.kind == "numbered":
        day, month, year = map(text_of, time)
        return label(f"{year} {month} {day}")
    unit = columns.quantity.meaning.time if columns.quantity.meaning else None
    if kind := marked_kind(columns.when.text) or (unit and unit.name):
        found = with_kind(found, kind)
    if len(time) > 1 and lacks_year(found):
        stamp = (label(time[-1]) or found).first
        return with_year(found, stamp.number) if stamp.kind == "years" else None
    return found


def _added_up(
    slots: np.ndarray, amounts: np.ndarray, rows: int, periods: int
) -> tuple[np.ndarray, np.ndarray]:
    """The table of demand, and the number of records behind each of its cells."""
    is_blank_amount = np.isnan(amounts)
    values = np.bincount(slots, np.where(is_blank_amount, 0, amounts), rows * periods)
    if is_blank_amount.any():
        values[np.setdiff1d(slots[is_blank_amount], slots[~is_blank_amount])] = np.nan
    return values.reshape(rows, periods), np.bincount(slots, None, values.size).reshape(rows, -1)


def _report(found: Timeline, shared: int, missing: int, where: str, log: Log) -> None:
    scale, first = found.scale, next(iter(found.stamps.values()))
    report_style(found, where, log)
    comes_round = scale.length <= {"weeks": 53, "months": 12}.get(first.kind, 0)
    if shared and comes_round and first.year is None:
        text = f"A component has the same {first.kind[:-1]} twice, and no year is given."
        cure = "Add a Year column or dates; or, if the rows are of several places, a Location."
        log.error(where, f"{text} {cure}")
    elif shared:
        log.note(where, f"Added up {counted(shared, 'row')} of history that shared a period.")
    if missing:
        log.note(where, f"Took {counted(missing, 'period')} with no row in the history as 0.")
    gap = int(np.diff(np.unique(scale.positions)).max(initial=1)) - 1
    # Single issues leave short gaps by chance. Totals by week or month should leave none.
    is_long = scale.unit is not DAYS or (gap >= 28 and gap > 4 / scale.coverage - 4)
    if scale.unit and gap and is_long:
        text = f"No component has any history for a stretch of {counted(gap, scale.unit.one)}"
        log.warning(where, f"{text}, which counts as no demand. Check that no rows are missing.")


def _whole_periods(history: History, found: Timeline, log: Log) -> History:
    """Single issues added up by week or month may start or stop in the middle of one."""
    periods, days = history.periods, np.unique(np.array(found.dates, "datetime64[D]"))
    if not (found.is_added_up and periods.unit and periods.first_day):
        return history
    if not 2 < periods.length == found.scale.length:
        return history
    edges = periods.days(0, periods.length)
    # Days at either end may have no record by chance, or because they are a weekend.
    slack = max(np.quantile(np.diff(days).astype(int), 0.9) - 1, _NEARLY_WHOLE * periods.unit.days)
    if periods.unit is WEEKS:  # counted back from the last date
        lacking = np.array([-(days[-1] - days[0] + _DAY).astype(int) % 7, 0])
    else:
        lacking = np.array([days[0] - edges[0], edges[-1] - days[-1] - _DAY]).astype(int)
    first, last = (lacking > slack).tolist()
    if not (first or last):
        return history
    whole = history.part(int(first), periods.length - last)
    ends = " and the ".join(["first"] * first + ["last"] * last)
    units = np.nansum(history.values) - np.nansum(whole.values)
    log.warning(
        history.where,
        f"The dates run from {days[0]} to {days[-1]}. Left out as incomplete: the {ends} "
        f"{periods.unit.one}, with {units:,.10g} units. To use every row, set Period to days.",
    )
    return replace(whole, next_day=(days[-1] + _DAY).item() if last else None)


def _undated(
    source: KeyedTable, found: Timeline, records: Indices, hints: Hints, log: Log
) -> list[tuple[int, str, str]]:
    """A few rows with no date are slips in their components' histories. Many have one cause."""
    assert source.ledger is not None
    view, when = source.table.view, source.ledger.when
    faults = []
    for at in records.tolist():
        cure = "Write it like the other dates, or as in 2024-01-31."
        cell, where = (
            view.cell(source.rows[at], when.column),
            view.address(source.rows[at], when.column),
        )
        text = f"Date is blank. {cure}" if is_blank(cell) else why_unreadable("Date", cell, cure)
        if (
            len(records) > _FEW_UNDATED
            and found.dates
            and not (hints.skips_bad_rows or source.ledger.parts)
        ):
            keep = Remedy("keep_rows", f"{when.text}=from {min(found.dates)}")
            others = f"Or leave out all {len(records):,} rows that have no date, with"
            cure = log.cures.setting("keep_rows", keep.value)
            log.error(where, f"{text} {others} {cure}.", keep, key="history")
            break
        faults.append((int(source.keys.owners[at]), where, text))
    return faults


def _list_columns(
    table: Table, columns: LongColumns, periods: Periods, span: str, log: Log
) -> None:
    unit = periods.unit
    per = f"units per {unit.one}" if unit else ""
    uses = [
        (columns.when, "History date", "", span),
        *(
            (part, "History date", "", f"Completes {quoted(columns.when.text)}.")
            for part in columns.parts
        ),
        (columns.quantity, "History", per, ""),
        *((mark, "In stock", "", "") for mark in filter(None, [columns.in_stock])),
    ]
    log.columns += [
        ColumnUse(table.header.address(heading.column), heading.text, *use)
        for heading, *use in uses
    ]
