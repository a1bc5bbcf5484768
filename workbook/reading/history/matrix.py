"""A history as read, wide or long: a matrix of quantities, and what both shapes check."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import chain
from operator import itemgetter
from typing import TypeVar

import numpy as np

from qrcore.arrays import Floats, Indices, Mask
from qrcore.errors import counted
from qrcore.inputs.fields import LARGEST
from workbook.cells import Cell
from workbook.files.limits import MOST_CELLS
from workbook.reading.history.periods import Periods, start_of
from workbook.reading.history.timeline import Timeline, UnclearPeriodsError
from workbook.reading.messages.cures import Remedy
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader, why_unreadable
from workbook.reading.parsing.text import quoted, text_of
from workbook.reading.tables.orientation import View

T = TypeVar("T")

CURE = "Enter the quantity, or 0 if there was no demand."
# A week with one day out of stock still says much about its demand. With two it does not.
MOSTLY_IN_STOCK = 0.8
_MANY_COMPONENTS = 10


@dataclass
class History:
    """A row of `values` for each row of a wide table or key of a long one, oldest period first.

    `place` gives the first cell of a row. Each of `faults` is a row, a cell and what is wrong.
    """

    values: Floats
    periods: Periods
    where: str
    place: Callable[[int], str]
    faults: list[tuple[int, str, str]] = field(default_factory=list)
    date_order: str | None = None
    in_stock: Mask | None = None
    next_day: date | None = None  # after the last record, if its period was left out

    def part(self, start: int, stop: int) -> "History":
        in_stock = None if self.in_stock is None else self.in_stock[:, start:stop]
        values, periods = self.values[:, start:stop], self.periods.part(start, stop)
        return replace(self, values=values, periods=periods, in_stock=in_stock)


def block(view: View, rows: Sequence[int], columns: Sequence[int]) -> list[Cell]:
    """The cells row by row."""
    if len(columns) == 1:
        return view.column(columns[0], rows)
    pick, width = itemgetter(*columns), max(columns) + 1
    lines = (view.rows[row] for row in rows)
    padded = (line if len(line) >= width else [*line, *[None] * width] for line in lines)
    return [*chain.from_iterable(map(pick, padded))]


def factorized(values: Sequence[T]) -> tuple[list[T], Indices]:
    """The distinct values in order of appearance, and which of them each value is."""
    codes = {value: at for at, value in enumerate(dict.fromkeys(values))}
    return [*codes], np.fromiter(map(codes.__getitem__, values), np.intp, len(values))


def quantities(
    reader: NumberReader, cells: Sequence[Cell], place: Callable[[int], str]
) -> tuple[Floats, dict[int, str]]:
    """The cells as demand, and what is wrong with those that are not."""
    # Text repeats the same few numbers, so each is read once. True and 1.0 would not stay apart.
    distinct, which = factorized(cells) if cells and type(cells[0]) is str else (cells, None)
    if which is not None and set(map(type, distinct)) - {str, type(None)}:
        distinct, which = cells, None

    def first_place(at: int) -> str:
        return place(at if which is None else int((which == at).argmax()))

    numbers = reader.read(distinct, first_place, dash=0.0, are_counts=True)
    too_large = np.flatnonzero(np.abs(numbers.values) > LARGEST).tolist()
    wrong = sorted({*numbers.unreadable, *numbers.units, *too_large})
    values = numbers.values
    values[wrong] = math.nan
    if which is not None:
        values, wrong = values[which], wrong and np.flatnonzero(np.isin(which, wrong)).tolist()
    return values, {at: why_unreadable("Demand", cells[at], CURE) for at in wrong}


def check_span(found: Timeline, rows: int, cells: Sequence[Cell], dates: str | None) -> None:
    """One mistyped year would spread the demand over decades of zeros.

    `dates` is the heading of a long table's dates, by which rows can be kept.
    """
    distinct = np.unique(found.scale.positions)
    gaps = np.diff(distinct)
    labels = [*found.stamps]
    if len(gaps) > 2 and found.scale.unit:
        widest = int(gaps.argmax())
        gap = int(gaps[widest])
        is_lone_start = widest + 1 < len(distinct) / 2
        few = widest + 1 if is_lone_start else len(gaps) - widest
        is_far = gap * found.scale.unit.days > 365 and gap > found.scale.length / 3
        if is_far and few <= max(len(distinct) / 10, 1):
            at = labels[found.scale.positions.index(distinct[0 if is_lone_start else -1])]
            text = f"{quoted(cells[at])} is more than a year away from the rest of the history."
            edge = distinct[widest + is_lone_start]
            day = start_of(found.stamps[labels[found.scale.positions.index(edge)]])
            keep = Remedy("keep_rows", f"{dates}={'from' if is_lone_start else 'until'} {day}")
            if dates and day:
                raise UnclearPeriodsError(at, f"{text} Correct it, or keep only the rest.", keep)
            raise UnclearPeriodsError(at, f"{text} Correct it.")
    if rows * found.scale.length > MOST_CELLS:
        text = (
            f"The history has {counted(rows, 'component')} over {found.scale.length:,} periods, "
            f"more than the limit of {MOST_CELLS:,} cells. Check its first and last dates, or set "
            "Period to weeks or months."
        )
        raise UnclearPeriodsError(labels[0], text, Remedy("period", "weeks"))


def span_remark(found: Timeline, cells: Sequence[Cell], kept: Periods) -> str:
    """Dates are given as they were understood, which shows the order of day and month."""
    labels, positions = [*found.stamps], found.scale.positions
    first, last = (text_of(cells[labels[positions.index(end(positions))]]) for end in (min, max))
    if kept.next_day and (found.is_added_up or kept.length < found.scale.length or len(last) < 3):
        first, last = str(kept.first_day), str(kept.next_day - timedelta(1))
    elif found.dates:
        first, last = str(min(found.dates)), str(max(found.dates))
    return (
        f"{counted(kept.length, kept.unit.one if kept.unit else 'period')}, from {first} to {last}."
    )


def without_idle_end(history: History, log: Log) -> History:
    """Reports fill the months yet to come with 0, which would look like the end of all demand."""
    with_demand = np.count_nonzero(history.values > 0, axis=0)
    if not with_demand.any() or np.median(with_demand[with_demand > 0]) < _MANY_COMPONENTS:
        return history
    stop = int(np.flatnonzero(with_demand)[-1]) + 1
    if stop == len(with_demand) or not with_demand[:stop].all():
        return history
    idle = counted(len(with_demand) - stop, "period")
    text = f"No component has demand in the last {idle} of the history, which was left out"
    log.warning(history.where, f"{text} as time that has not passed yet. If it has, set Today.")
    return history.part(0, stop)


def report_style(found: Timeline, where: str, log: Log) -> None:
    if found.style:
        text = f"Dates were read with the {found.style}, since only then are they evenly spaced."
        log.note(where, text)
