"""A history with a row for each component and date."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qrcore.errors import counted
from workbook.cells import Cell, CellError
from workbook.reading.columns.assign import assign, is_empty, one_of
from workbook.reading.history.join import (
    History,
    check_span,
    quantities,
    report_style,
    span_remark,
)
from workbook.reading.history.movements import (
    check_kinds,
    check_measures,
    check_repeats,
    check_signs,
)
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
from workbook.reading.parsing.text import is_blank, quoted, text_of
from workbook.reading.parsing.units import DAYS, MONTHS
from workbook.reading.result import ColumnUse
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.table import QUANTITIES, Table

_FINEST_FIRST = (None, "days", "weeks", "months", "quarters")


@dataclass(frozen=True)
class LongColumns:
    """`parts` are the columns that complete `when`: the year, and the month of a day."""

    when: Heading
    parts: list[Heading]
    quantity: Heading

    @property
    def headings(self) -> list[Heading]:
        return [self.when, *self.parts, self.quantity]


def long_columns(table: Table, log: Log) -> LongColumns | None:
    """None if the dates or the quantities are all blank."""
    usable = [h for h in table.headings if h.key and not is_empty(table, h.column)]
    amounts = [h for h in usable if h.key in QUANTITIES]
    times = [h for h in usable if h.key == "date"]
    year = assign(table, ["year"], log).get("year")
    if not amounts or not (times or year):
        return None
    quantity = one_of(table, "quantity", amounts, log)
    if not times:
        return LongColumns(year, [], quantity) if year else None
    times = [h for h in times if h.mapping] or times
    ranks = {h.column: _FINEST_FIRST.index(marked_kind(h.text)) for h in times}
    finest = [h for h in times if ranks[h.column] == min(ranks.values())]
    plain = [h for h in finest if h.meaning and h.meaning.rank == 0]
    when = one_of(table, "date", plain or finest, log)
    month = next((h for h in times if marked_kind(h.text) == "months"), None)
    parts = [month] if month and year and marked_kind(when.text) == "days" else []
    return LongColumns(when, [*parts, *filter(None, [year])], quantity)


def record_names(table: Table, heading: Heading, rows: Sequence[int], log: Log) -> list[str]:
    """A pivot table writes each name once, above the rows that it stands for."""
    cells = table.view.column(heading.column, rows)
    texts = {cell: text_of(cell) for cell in set(cells)}
    names = [texts[cell] for cell in cells]
    if errors := [at for at, cell in enumerate(cells) if type(cell) is CellError]:
        where = table.view.address(rows[errors[0]], heading.column)
        log.error(where, why_unreadable("Component", cells[errors[0]], ""))
    blanks = [at for at, name in enumerate(names) if not name]
    if not blanks:
        return names
    where = table.view.address(rows[blanks[0]], heading.column)
    written = [name for name in names if name]
    if names[0] and len(set(written)) == len(written):
        for at in blanks:
            names[at] = names[at - 1]
        log.note(where, f"{counted(len(blanks), 'row')} with no name took that of the row above.")
    else:
        text = f"The history has {counted(len(blanks), 'row')} with no component."
        log.error(where, f"{text} Enter the name, or delete the row.")
    return names


def read_long(
    table: Table,
    columns: LongColumns,
    rows: Sequence[int],
    names: Sequence[str],
    reader: NumberReader,
    hints: Hints,
    log: Log,
) -> History:
    """Raises UnclearPeriodsError, with `where` set."""
    view = table.view

    def place(index: int, heading: Heading = columns.when) -> str:
        return view.address(rows[index], heading.column)

    owners, first_rows = _owners(names)
    times = [*zip(*(view.column(h.column, rows) for h in columns.headings[:-1]), strict=True)]
    distinct = {time: at for at, time in enumerate(dict.fromkeys(times))}
    cells = [time[0] for time in distinct]
    try:
        labels = [_label(time, columns) for time in distinct]
        found = timeline(cells, labels, hints, is_wide=False)
        check_span(found, len(first_rows), cells)
    except UnclearPeriodsError as unclear:
        unclear.where = place(times.index([*distinct][unclear.at]))
        raise
    position_of = np.full(len(distinct), -1)
    position_of[[*found.stamps]] = found.scale.positions
    positions = position_of[[distinct[time] for time in times]]
    amounts, wrong = quantities(
        reader, view.column(columns.quantity.column, rows), lambda at: place(at, columns.quantity)
    )
    faults = [(int(owners[at]), place(at, columns.quantity), text) for at, text in wrong.items()]
    for at in np.flatnonzero(positions < 0).tolist():
        cure = "Write it like the other dates, or as in 2024-01-31."
        cell = times[at][0]
        text = f"Date is blank. {cure}" if is_blank(cell) else why_unreadable("Date", cell, cure)
        faults.append((int(owners[at]), place(at), text))
    is_dated = positions >= 0
    scale = columns.quantity.meaning.scale if columns.quantity.meaning else 1.0
    slots = (owners * found.scale.length + positions)[is_dated]
    values, shared = _added_up(
        slots, amounts[is_dated] * scale, len(first_rows), found.scale.length
    )
    where = table.header.address(columns.when.column)
    _report(found, shared, values.size - len(slots) + shared, where, log)
    check_kinds(table, columns.headings, rows, log)
    check_measures(table, rows, names, log)
    check_repeats(slots, amounts[is_dated], shared, where, log)
    check_signs(amounts, table.header.address(columns.quantity.column), log)
    _list_columns(table, columns, found, cells, log)
    listed_names = [names[at] for at in first_rows]
    unit = found.scale.unit
    return History(listed_names, values, unit, where, lambda row: place(first_rows[row]), faults)


def _owners(names: Sequence[str]) -> tuple[np.ndarray, list[int]]:
    """Each record's row in the history, and the first record of each row."""
    first: dict[str, int] = {}
    for at, name in enumerate(names):
        first.setdefault(name, at)
    rows = {name: row for row, name in enumerate(first)}
    return np.array([rows[name] for name in names], dtype=np.intp), [*first.values()]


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
) -> tuple[np.ndarray, int]:
    """The table of demand, and how many records shared their place with an earlier one."""
    is_blank_amount = np.isnan(amounts)
    values = np.bincount(slots, np.where(is_blank_amount, 0, amounts), rows * periods)
    values[np.setdiff1d(slots[is_blank_amount], slots[~is_blank_amount])] = np.nan
    return values.reshape(rows, periods), len(slots) - len(np.unique(slots))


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
    ]
    log.columns += [
        ColumnUse(table.header.address(heading.column), heading.text, *use)
        for heading, *use in uses
    ]
