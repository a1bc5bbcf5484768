"""A history with a row for each component and date."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from qrcore.arrays import Indices, Mask
from qrcore.errors import counted
from workbook.cells import Cell
from workbook.reading.history.calendar import periods_of
from workbook.reading.history.long_columns import LongColumns
from workbook.reading.history.matrix import (
    MOSTLY_IN_STOCK,
    History,
    check_span,
    factorized,
    quantities,
    report_style,
    span_remark,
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
from workbook.reading.history.timeline import Hints, Timeline, UnclearPeriodsError, timeline
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader, why_unreadable
from workbook.reading.parsing.numbers import numeral
from workbook.reading.parsing.text import is_blank, quoted, squeezed, text_of
from workbook.reading.parsing.units import DAYS, MONTHS
from workbook.reading.result import ColumnUse
from workbook.reading.tables.by_values import OUT_OF_STOCK, flag
from workbook.reading.tables.components_table import Catalogue
from workbook.reading.tables.table import Table

_NO_DATE = -1


def read_long(source: Catalogue, reader: NumberReader, hints: Hints, log: Log) -> History:
    """Raises UnclearPeriodsError, with `where` set."""
    table, columns, rows, keys = source.table, source.ledger, source.rows, source.keys
    assert columns is not None
    view, owners, count = table.view, keys.owners, len(keys.distinct)

    def place(index: int, column: int = columns.when.column) -> str:
        return view.address(rows[index], column)

    cells, labels, which = labels_of(source, columns)
    try:
        found = timeline(cells, labels, hints, is_wide=False)
        check_span(found, count, cells)
    except UnclearPeriodsError as unclear:
        unclear.where = place(int((which == unclear.at).argmax()))
        raise
    positions, length = _positions(found, len(cells))[which], found.scale.length
    quantity = columns.quantity
    amounts, wrong = quantities(
        reader, view.column(quantity.column, rows), lambda at: place(at, quantity.column)
    )
    faults = [(int(owners[at]), place(at, quantity.column), text) for at, text in wrong.items()]
    for at in np.flatnonzero(positions == _NO_DATE).tolist():
        cure = "Write it like the other dates, or as in 2024-01-31."
        cell = cells[which[at]]
        text = f"Date is blank. {cure}" if is_blank(cell) else why_unreadable("Date", cell, cure)
        faults.append((int(owners[at]), place(at), text))
    # Until the user has said which rows count, their signs say nothing.
    is_asked = check_kinds(source, amounts, log)
    amounts = np.abs(amounts) if is_asked else as_issued(source, amounts, quantity, log)
    is_dated = positions != _NO_DATE
    scale = quantity.meaning.scale if quantity.meaning else 1.0
    slots = (owners * length + positions)[is_dated]
    values, records = _added_up(slots, amounts[is_dated] * scale, count, length)
    shared = len(slots) - np.count_nonzero(records)
    where = table.header.address(columns.when.column)
    _report(found, shared, values.size - len(slots) + shared, where, log)
    check_measures(source, log)
    check_repeats(slots, amounts[is_dated], shared, where, log)
    _list_columns(table, columns, found, cells, log)
    in_stock = None
    if mark := columns.in_stock:
        written = view.column(mark.column, rows)
        marks = stock_marks(written, mark.text, lambda at: place(at, mark.column), log)
        out = np.bincount(slots[~marks[is_dated]], minlength=values.size).reshape(values.shape)
        in_stock = out <= (1 - MOSTLY_IN_STOCK) * records
    periods, first = periods_of(found, [columns.when.text, cells[0]]), keys.first
    return History(values, periods, where, lambda r: place(first[r]), faults, found.order, in_stock)


def record_times(source: Catalogue, hints: Hints) -> Indices:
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
    source: Catalogue, columns: LongColumns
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
    if shared and first.kind in ("weeks", "months") and first.year is None:
        text = f"A component has the same {first.kind[:-1]} twice, and no year is given."
        log.error(where, f"{text} Add a Year column, or give dates.")
    elif shared:
        log.note(where, f"{counted(shared, 'row')} of history shared a period, and were added up.")
    if missing:
        log.note(where, f"{counted(missing, 'period')} with no row in the history count as 0.")
    gap = int(np.diff(np.unique(scale.positions)).max(initial=1)) - 1
    # Single issues leave short gaps by chance. Totals by week or month should leave none.
    is_long = scale.unit is not DAYS or (gap >= 28 and gap > 4 / scale.coverage - 4)
    if scale.unit and gap and is_long:
        text = f"No component has any history for a stretch of {counted(gap, scale.unit.name[:-1])}"
        log.warning(where, f"{text}, which counts as no demand. Check that no rows are missing.")
    if found.dates and scale.unit and scale.unit is not DAYS and scale.length > 1:
        _warn_of_part_periods(found, where, log)


def _warn_of_part_periods(found: Timeline, where: str, log: Log) -> None:
    """Single issues added up by month may start or stop in the middle of one."""
    dates, scale = found.dates, found.scale
    if len(set(dates)) <= scale.length or scale.unit is None:
        return
    covered = ((max(dates) - min(dates)).days + 1) / scale.unit.days
    if scale.length - covered > (0.5 if scale.unit is MONTHS else 0.6):
        log.warning(
            where,
            f"The dates run from {min(dates)} to {max(dates)}, but count as "
            f"{counted(scale.length, f'whole {scale.unit.name[:-1]}')}. If the first or the last "
            "is incomplete, demand is understated: remove it, or set Period to days.",
        )


def _list_columns(
    table: Table, columns: LongColumns, found: Timeline, cells: Sequence[Cell], log: Log
) -> None:
    unit = found.scale.unit
    per = f"units per {unit.name[:-1]}" if unit else ""
    uses = [
        (columns.when, "History date", "", span_remark(found, cells, found.scale.length)),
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
