"""A history's labels as one run of periods, in the one style that makes sense of them all."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from workbook.cells import Cell
from workbook.reading.history.period_labels import (
    ANY,
    DAY_FIRST,
    MONTH_AND_YEAR,
    MONTH_FIRST,
    WEEK_AND_YEAR,
    Label,
    Stamp,
)
from workbook.reading.history.period_order import Scale, in_buckets, scale_of
from workbook.reading.messages.cures import Cures, Remedy
from workbook.reading.parsing.text import quoted
from workbook.reading.parsing.units import DAYS, TIME_UNITS, WEEKS, YEARS, TimeUnit

# Working days alone cover 5/7 of the calendar, less holidays.
REGULAR = 0.6
_FEWEST_FIRSTS = 4


class UnclearPeriodsError(Exception):
    """The periods cannot be put in order. `at` is the index of the label that shows it."""

    def __init__(self, at: int, text: str, *remedies: Remedy) -> None:
        super().__init__(text)
        self.remedies = remedies
        self.at = at
        self.where = ""


@dataclass(frozen=True)
class Hints:
    """What the settings say, and how to ask for what they do not.

    `usual_order` is that of day and month in another table, for dates that do not show their own.
    """

    period: TimeUnit | None
    date_order: str | None
    cures: Cures
    usual_order: str | None = None
    skips_bad_rows: bool = False


@dataclass(frozen=True)
class Timeline:
    """`stamps` holds the labels that could be read, by index, as the scale has them.

    `style` is set where the labels allowed several, and the even spacing of one decided. If
    `is_added_up`, the dates are those of single issues, and not of periods. `order` is that of
    day and month, where the dates have one.
    """

    scale: Scale
    stamps: dict[int, Stamp]
    style: str | None = None
    is_added_up: bool = False
    order: str | None = None

    @property
    def dates(self) -> list[date]:
        return [date.fromordinal(s.number) for s in self.stamps.values() if s.kind == "date"]


def timeline(
    cells: Sequence[Cell], labels: Sequence[Label | None], hints: Hints, is_wide: bool
) -> Timeline:
    readings = _readings(cells, labels, hints)
    timelines = {
        style: Timeline(
            scale_of([*stamps.values()], is_wide),
            stamps,
            order=style if style in (DAY_FIRST, MONTH_FIRST) else None,
        )
        for style, stamps in readings.items()
    }
    found = _chosen(timelines, cells, hints)
    unit = found.scale.unit
    if unit is DAYS and hints.period is not DAYS:
        _refuse_years_as_days(found, cells)
    # Single issues add up to the period that the user names. So do dates too sparse to show theirs.
    if hints.period and found.dates and not is_wide and unit is not hints.period:
        is_finer = unit is None or (unit is DAYS and hints.period is not DAYS)
        if is_finer or (unit and unit.name not in TIME_UNITS and found.scale.length < 6):
            return replace(found, scale=in_buckets(found.dates, hints.period), is_added_up=True)
    if unit is None:
        return replace(found, scale=replace(found.scale, unit=hints.period))
    if unit.name not in TIME_UNITS:
        text = f"The history is in {unit.name}, which cannot be planned from. "
        raise UnclearPeriodsError(min(found.stamps), f"{text}Give it by day, week or month.")
    return found


def single_dates(
    cells: Sequence[Cell], labels: Sequence[Label | None], hints: Hints
) -> dict[int, Stamp]:
    """Dates that are no run of periods, so that their spacing says nothing of their style."""
    readings = _readings(cells, labels, hints)
    if readings.keys() >= {DAY_FIRST, MONTH_FIRST} and readings[DAY_FIRST] != readings[MONTH_FIRST]:
        raise _unclear_order(cells, readings[DAY_FIRST], readings[MONTH_FIRST], hints)
    return next(iter(readings.values()))


def _readings(
    cells: Sequence[Cell], labels: Sequence[Label | None], hints: Hints
) -> dict[str, dict[int, Stamp]]:
    """The stamps under each of the styles that read the most labels."""
    styles = dict.fromkeys(style for label in labels if label for style in label.stamps)
    if hints.date_order and styles.keys() & {DAY_FIRST, MONTH_FIRST}:
        styles = {hints.date_order: None}
    elif len(styles) > 1:
        styles.pop(ANY, None)
        _refuse_mixed_orders(cells, labels)
    readings = {}
    for style in styles:
        stamps = {
            at: stamp
            for at, label in enumerate(labels)
            if label and (stamp := label.stamps.get(style) or label.stamps.get(ANY))
        }
        readings[style] = _of_one_kind(stamps)
    most = max(map(len, readings.values()), default=0)
    if not most:
        text = f"{quoted(cells[0])} is not a date or a period. Write dates as in 2024-01-31."
        raise UnclearPeriodsError(0, text)
    readings = {style: stamps for style, stamps in readings.items() if len(stamps) == most}
    usual = hints.usual_order
    return {usual: readings[usual]} if usual in readings else readings


def _refuse_mixed_orders(cells: Sequence[Cell], labels: Sequence[Label | None]) -> None:
    only = {
        next(iter(label.stamps)): at
        for at, label in enumerate(labels)
        if label and len(label.stamps) == 1 and label.first.kind == "date"
    }
    if DAY_FIRST in only and MONTH_FIRST in only:
        text = (
            f"{quoted(cells[only[DAY_FIRST]])} has the day first, but "
            f"{quoted(cells[only[MONTH_FIRST]])} has the month first. Write all dates one way."
        )
        raise UnclearPeriodsError(only[MONTH_FIRST], text)
    # Opening another country's CSV file turns 03/01 into the wrong date and leaves 13/01 as text.
    days = [cell.day for cell in cells if isinstance(cell, date)]
    left = only.get(DAY_FIRST, only.get(MONTH_FIRST))
    if len(days) > 1 and max(days) <= 12 and left is not None:
        text = (
            f"{quoted(cells[left])} is text, while only dates up to the 12th are real dates. "
            "Excel has probably swapped their days and months. Use the exported file itself, "
            "or import it again with the right order of day and month."
        )
        raise UnclearPeriodsError(left, text)


def _refuse_years_as_days(found: Timeline, cells: Sequence[Cell]) -> None:
    """Excel may take Jan-23 and Jan-24 for two days of this January, which would double demand."""
    years, months, days = (
        {getattr(d, part) for d in found.dates} for part in ("year", "month", "day")
    )
    if len(years) == 1 and len(months) >= 6 and max(days) - min(days) < len(days) <= 10:
        at = next(iter(found.stamps))
        text = (
            f"All dates, such as {quoted(cells[at])}, fall on days {min(days)} to {max(days)} of "
            "one year's months. Excel has probably taken the years of months such as Jan-24 for "
            "days. Use the exported file itself; or, if they are days, set Period to days."
        )
        raise UnclearPeriodsError(at, text)


def _of_one_kind(stamps: dict[int, Stamp]) -> dict[int, Stamp]:
    """Those of the commonest kind. Excel turns Jan-24 into a date but leaves Mrz-24 as it is."""
    if any(stamp.kind == "months" and stamp.year for stamp in stamps.values()):
        stamps = {at: _as_month(stamp) for at, stamp in stamps.items()}
    kinds = Counter((stamp.kind, stamp.year is None) for stamp in stamps.values())
    usual = max(kinds, key=kinds.__getitem__, default=None)
    return {at: s for at, s in stamps.items() if (s.kind, s.year is None) == usual}


def _as_month(stamp: Stamp) -> Stamp:
    if stamp.kind == "date" and (day := date.fromordinal(stamp.number)).day == 1:
        return Stamp("months", day.month, day.year)
    return stamp


def _chosen(timelines: dict[str, Timeline], cells: Sequence[Cell], hints: Hints) -> Timeline:
    first = next(iter(timelines.values()))
    if all(other.scale == first.scale for other in timelines.values()):
        return first
    if timelines.keys() == {MONTH_AND_YEAR, WEEK_AND_YEAR}:
        return timelines[WEEK_AND_YEAR if hints.period is WEEKS else MONTH_AND_YEAR]
    even = {
        style: each
        for style, each in timelines.items()
        if each.scale.coverage >= REGULAR and each.scale.unit is not YEARS
    }
    if len({(each.scale.unit, *each.scale.positions) for each in even.values()}) > 1:
        even = {style: each for style, each in even.items() if each.scale.unit is hints.period}
    if len({(each.scale.unit, *each.scale.positions) for each in even.values()}) == 1:
        style = next(iter(even))
        return replace(even[style], style=style if style in (DAY_FIRST, MONTH_FIRST) else None)
    if not timelines.keys() >= {DAY_FIRST, MONTH_FIRST}:
        return first
    raise _unclear_order(cells, timelines[DAY_FIRST].stamps, timelines[MONTH_FIRST].stamps, hints)


def _unclear_order(
    cells: Sequence[Cell], one: dict[int, Stamp], other: dict[int, Stamp], hints: Hints
) -> UnclearPeriodsError:
    at = next((at for at in one if one[at] != other.get(at)), 0)
    text = f"{quoted(cells[at])} may have the day or the month first, and no date shows which. "
    # Nobody keeps a history of the first twelve days of January. Otherwise the shorter is likelier.
    firsts = [
        all(date.fromordinal(s.number).day == 1 for s in each.values() if s.kind == "date")
        for each in (one, other)
    ]
    spans = [np.ptp([stamp.number for stamp in each.values()]) for each in (one, other)]
    is_month_first = firsts == [False, True] if any(firsts) else spans[1] < spans[0]
    order = MONTH_FIRST if is_month_first else DAY_FIRST
    remedy = Remedy("date_order", order, is_example=not any(firsts) or len(one) < _FEWEST_FIRSTS)
    return UnclearPeriodsError(at, text + hints.cures.choose("date_order"), remedy)
