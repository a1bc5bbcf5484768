"""Where a history's periods lie in time, and another table's periods among them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from qrcore.arrays import Floats, Indices
from workbook.cells import Cell
from workbook.reading.history.period_labels import Stamp
from workbook.reading.history.timeline import Timeline
from workbook.reading.parsing.text import text_of
from workbook.reading.parsing.units import MONTHS, WEEKS, YEARS, TimeUnit

_ENDING = re.compile(r"(?<![a-z])(end(ing|ed|s)?|w/e|we|w\.e)(?![a-z])|weekend", re.IGNORECASE)
_MONTHS_IN = {MONTHS: 1, YEARS: 12}
_SHORTEST_MONTH = 28


@dataclass(frozen=True)
class Periods:
    """A run of periods. Undated ones are known by the stamps at their `positions`."""

    unit: TimeUnit | None
    length: int
    first_day: date | None
    positions: dict[Stamp, int]
    last: Stamp

    def part(self, start: int, stop: int) -> "Periods":
        first_day = self.first_day and self.days(start, start)[0].item()
        positions = {
            stamp: at - start for stamp, at in self.positions.items() if start <= at < stop
        }
        last = (
            self.last
            if stop == self.length
            else max(positions or [self.last], key=lambda s: positions.get(s, 0))
        )
        return Periods(self.unit, stop - start, first_day, positions, last)

    def days(self, start: int, stop: int) -> np.ndarray:
        """The first days of the periods from `start` to `stop`, both included."""
        assert self.unit is not None
        first, steps = np.datetime64(self.first_day, "D"), np.arange(start, stop + 1)
        if self.unit not in _MONTHS_IN:
            return first + steps * round(self.unit.days)
        month = first.astype("datetime64[M]")
        return (month + steps * _MONTHS_IN[self.unit]).astype("datetime64[D]") + (first - month)

    @property
    def next_day(self) -> date | None:
        return self.first_day and self.days(self.length, self.length)[0].item()


def periods_of(found: Timeline, headings: Sequence[Cell]) -> Periods:
    """`headings` are the texts that may say that a date is the last day of its period."""
    scale = found.scale
    positions = dict(
        sorted(zip(found.stamps.values(), scale.positions, strict=True), key=lambda p: -p[1])
    )
    newest = [*found.stamps.values()][scale.positions.index(scale.length - 1)]
    periods = Periods(scale.unit, scale.length, None, positions, newest)
    is_ending = any(_ENDING.search(text_of(heading)) for heading in headings)
    last = _last_start(found, is_ending)
    if last is None:
        return periods
    # Counted back from the end, which is where the plan starts.
    first = replace(periods, first_day=last).days(1 - scale.length, 1 - scale.length)[0]
    return replace(periods, first_day=first.item())


def _last_start(found: Timeline, is_ending: bool) -> date | None:
    """The first day of the last period."""
    unit, length = found.scale.unit, found.scale.length
    placed = sorted(zip(found.scale.positions, found.stamps.values(), strict=True), key=_by_time)
    if unit is None or placed[-1][0] != length - 1:
        return None  # a financial year's number is not the calendar's
    if placed[-1][1].kind != "date":
        return start_of(placed[-1][1])
    days = [date.fromordinal(stamp.number) for _, stamp in placed]
    if unit in _MONTHS_IN:
        is_in_step = len({day.day for day in days}) == 1 and days[0].day < _SHORTEST_MONTH
        if is_in_step and not is_ending and len(set(days)) == len(set(found.scale.positions)):
            return days[-1]
        return days[-1].replace(day=1, month=1 if unit is YEARS else days[-1].month)
    # The commonest weekday, since a holiday may move one week's date.
    step = round(unit.days)
    starts = [stamp.number + step * (length - 1 - at) for at, stamp in placed]
    start = min(starts) if found.is_added_up else max(set(starts), key=starts.count)
    return date.fromordinal(start - (step - 1 if is_ending and not found.is_added_up else 0))


def _by_time(placed: tuple[int, Stamp]) -> tuple[int, int]:
    return placed[1].year or 0, placed[1].number


def start_of(stamp: Stamp) -> date | None:
    """The day, or the first of the ISO week, the month or the year."""
    if stamp.kind == "date":
        return date.fromordinal(stamp.number)
    if stamp.kind == "years":
        return date(stamp.number, 1, 1) if 1900 < stamp.number < 2200 else None
    if stamp.year and stamp.kind == "months" and 1 <= stamp.number <= 12:
        return date(stamp.year, stamp.number, 1)
    if stamp.year and stamp.kind == "weeks":
        monday = date.fromisocalendar(stamp.year, 1, 1).toordinal()
        return date.fromordinal(monday + round(WEEKS.days) * (stamp.number - 1))
    return None


def edges_in(theirs: Periods, ours: Periods, start: int, stop: int) -> Floats | None:
    """Where our periods from `start` to `stop` begin, counted in their periods.

    None if the two cannot be laid side by side.
    """
    if theirs.first_day and ours.first_day:
        known, days = theirs.days(0, theirs.length).astype(int), ours.days(start, stop).astype(int)
        assert theirs.unit is not None
        beyond = (days - days.clip(known[0], known[-1])) / theirs.unit.days
        return np.interp(days, known, np.arange(len(known))) + beyond
    if theirs.unit is not ours.unit or theirs.first_day or ours.first_day:
        return None
    offset = offset_in(theirs, ours, is_after=start >= ours.length)
    if offset is None:
        return None
    return np.arange(start, stop + 1.0) - offset


def offset_in(theirs: Periods, ours: Periods, is_after: bool) -> int | None:
    """Our position of their first period, where there are no dates to go by."""
    first = min(theirs.positions, key=theirs.positions.__getitem__)
    last = ours.last
    cycle = {"months": 12, "weeks": 52}.get(last.kind)
    is_new_year = first.number == 1 and cycle is not None and last.number >= cycle
    if is_after and first.kind == last.kind and (first.number == last.number + 1 or is_new_year):
        return ours.length
    common = [stamp for stamp in theirs.positions if stamp in ours.positions]
    return ours.positions[common[0]] - theirs.positions[common[0]] if common else None


def between(values: Floats, edges: Floats) -> Floats:
    """The sums of each row between the edges, with a period that is cut shared out evenly."""
    whole: Indices = np.minimum(edges.astype(np.intp), values.shape[1] - 1)
    before = np.cumsum(values, axis=1)[:, whole] - values[:, whole] * (whole + 1 - edges)
    return np.diff(before, axis=1)
