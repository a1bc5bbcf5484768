"""Periods of one kind put in order, on a scale with one step for each period."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import accumulate, pairwise
from math import gcd
from statistics import median

from workbook.reading.history.period_labels import Stamp
from workbook.reading.parsing.units import (
    DAYS,
    MONTHS,
    QUARTERS,
    TIME_UNITS,
    WEEKS,
    YEARS,
    TimeUnit,
)

_IN_A_YEAR = {"weeks": 52, "months": 12, "quarters": 4}


@dataclass(frozen=True)
class Scale:
    """The position of each stamp, from 0 for the oldest. `unit` is None if they do not say."""

    unit: TimeUnit | None
    positions: list[int]

    @property
    def length(self) -> int:
        return max(self.positions) + 1

    @property
    def coverage(self) -> float:
        return len(set(self.positions)) / self.length


def scale_of(stamps: Sequence[Stamp], is_wide: bool) -> Scale:
    """In a wide table the order of the columns tells what the labels leave out."""
    kind, numbers = stamps[0].kind, [stamp.number for stamp in stamps]
    if kind == "date":
        return of_dates([date.fromordinal(number) for number in numbers])
    if kind == "day of year":
        return of_dates(_with_years(numbers))
    unit = QUARTERS if kind == "quarters" else TIME_UNITS.get(kind)
    if all(stamp.year for stamp in stamps):
        return _from_zero(unit, _by_year(stamps, is_wide))
    counted = _counted_on(numbers, kind) if is_wide else None
    return _from_zero(unit, counted or _unwrapped(numbers, kind))


def of_dates(dates: Sequence[date]) -> Scale:
    """Dates a month or a week apart stand for months or weeks. Any others are days."""
    distinct = sorted(set(dates))
    gaps = [(later - earlier).days for earlier, later in pairwise(distinct)]
    if not gaps:
        return Scale(None, [0] * len(dates))
    are_weeks = all(gap % 7 == 0 for gap in gaps)
    in_step = len({day.day for day in distinct}) == 1 or all(map(_is_near_turn, distinct))
    is_one_a_month = len({_month(day) for day in distinct}) == len(distinct)
    if is_one_a_month and min(gaps) >= 25 and (in_step or (max(gaps) <= 35 and set(gaps) != {28})):
        months = in_buckets(dates, MONTHS).positions
        step = gcd(*months)
        if step in (3, 12) and len(distinct) > 2:
            return Scale(QUARTERS if step == 3 else YEARS, [month // step for month in months])
        return Scale(MONTHS, months)
    if are_weeks and len(set(gaps)) == 1 and gaps[0] > 7 and len(gaps) > 2:
        unit = TimeUnit(f"spans of {gaps[0]} days", gaps[0])
        return Scale(unit, [(day - distinct[0]).days // gaps[0] for day in dates])
    # A holiday may move one week's date by a day or two.
    if are_weeks or (median(gaps) == 7 and min(gaps) >= 5):
        return Scale(WEEKS, [round((day - distinct[0]).days / 7) for day in dates])
    return in_buckets(dates, DAYS)


def in_buckets(dates: Sequence[date], unit: TimeUnit) -> Scale:
    """Calendar months and years, or runs of days that end with the last date."""
    if unit is MONTHS:
        return _from_zero(unit, [_month(day) for day in dates])
    if unit is YEARS:
        return _from_zero(unit, [day.year for day in dates])
    after = max(dates).toordinal() + 1
    return _from_zero(unit, [(day.toordinal() - after) // round(unit.days) for day in dates])


def _month(day: date) -> int:
    return 12 * day.year + day.month


def _is_near_turn(day: date) -> bool:
    return day.day == 1 or day == date.max or (day + timedelta(1)).day == 1


def _from_zero(unit: TimeUnit | None, positions: Sequence[int]) -> Scale:
    first = min(positions)
    return Scale(unit, [position - first for position in positions])


def _with_years(days_of_year: Sequence[int]) -> list[date]:
    """Each day in the year that puts it nearest to the one before."""
    year = 2024 if 229 in days_of_year else 2022
    dates: list[date] = []
    for number in days_of_year:
        month, day = divmod(number, 100)
        if dates:
            year = min(max(year + round((dates[-1].month - month) / 12), 1), 9999)
        dates.append(date(year, month, 1) + timedelta(day - 1))
    return dates


def _by_year(stamps: Sequence[Stamp], is_wide: bool) -> list[int]:
    """A year has a week 53, or a period 13, only if the data shows one."""
    kind, years = stamps[0].kind, [stamp.year or 0 for stamp in stamps]
    numbers = [stamp.number for stamp in stamps]
    last = dict.fromkeys(range(min(years), max(years) + 1), _IN_A_YEAR.get(kind, max(numbers)))
    first = dict.fromkeys(last, 1)
    for year, number in zip(years, numbers, strict=True):
        first[year], last[year] = min(first[year], number), max(last[year], number)
    lengths = [last[year] - first[year] + 1 for year in last]
    start = dict(zip(last, accumulate(lengths, initial=0), strict=False))
    positions = [start[y] + n - first[y] for y, n in zip(years, numbers, strict=True)]
    # A financial year runs from July to June, say, under one year's number.
    if is_wide and years == sorted(years) and len(set(positions)) == len(positions):
        counted = _counted_on(numbers, kind)
        if counted == [*range(len(numbers))] and positions != sorted(positions):
            return counted
    return positions


def _counted_on(numbers: Sequence[int], kind: str) -> list[int] | None:
    """Numbers that run up or down along a row, and start again each year. None if they do not."""
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    cycle = 12 if kind == "months" else min(max(numbers), _IN_A_YEAR.get(kind, max(numbers)))
    ups, downs = steps.count(1) + steps.count(1 - cycle), steps.count(-1) + steps.count(cycle - 1)
    is_unsorted_list = len(set(numbers)) == len(numbers) and sum(step < 0 for step in steps) > 1
    if max(ups, downs) < 0.6 * len(steps) or (ups >= downs and is_unsorted_list):
        return None
    rising = numbers if ups >= downs else numbers[::-1]
    strides = [
        later - earlier if later >= earlier else max(cycle - earlier, 0) + max(later, 1)
        for earlier, later in pairwise(rising)
    ]
    positions = [*accumulate(strides, initial=0)]
    return positions if ups >= downs else positions[::-1]


def _unwrapped(numbers: Sequence[int], kind: str) -> list[int]:
    """Weeks 50, 51, 52, 1, 2 in any order: the history starts after the widest gap in the year."""
    cycle = max(_IN_A_YEAR.get(kind, 0), 53 if kind == "weeks" and 53 in numbers else 0)
    distinct = sorted(set(numbers))
    if len(distinct) < 2 or distinct[0] < 1 or distinct[-1] != cycle:
        return [*numbers]
    gap, start = max((later - earlier, later) for earlier, later in pairwise(distinct))
    if gap <= distinct[0] + 1:
        return [*numbers]
    return [(number - start) % cycle for number in numbers]
