"""The dates of a history's periods, and where today falls among them."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta

from qrcore.inputs.fields import DAYS_IN


def period_start(first_day: date, period_days: float, periods: int) -> date:
    """The day that is so many periods later. Months and years follow the calendar."""
    if period_days < DAYS_IN["months"]:
        days = min(round(periods * period_days), (date.max - first_day).days)
        return first_day + timedelta(days=max(days, (date.min - first_day).days))
    months = first_day.month - 1 + round(periods * period_days / DAYS_IN["months"])
    year, month = first_day.year + months // 12, months % 12 + 1
    if not date.min.year <= year <= date.max.year:
        return date.min if periods < 0 else date.max
    return date(year, month, min(first_day.day, monthrange(year, month)[1]))


@dataclass(frozen=True)
class Timeline:
    first_day: date | None  # None where the periods are not dated
    period_days: float

    def position(self, day: date) -> float:
        """The number of periods from the first day to this one."""
        assert self.first_day is not None
        whole = int((day - self.first_day).days // self.period_days) + 1
        while whole > 0 and self._start(whole) > day:
            whole -= 1
        start = self._start(whole)
        return whole + (day - start).days / max((self._start(whole + 1) - start).days, 1)

    def name(self, period: int) -> str:
        if self.first_day is None:
            return f"period {period + 1}"
        day = self._start(period).isoformat()
        if self.period_days == DAYS_IN["weeks"]:
            return f"the week of {day}"
        return day[:7] if self.period_days == DAYS_IN["months"] and day.endswith("-01") else day

    def span(self, first: int, last: int) -> str:
        return self.name(first) if first == last else f"{self.name(first)} to {self.name(last)}"

    def _start(self, period: int) -> date:
        assert self.first_day is not None
        return period_start(self.first_day, self.period_days, period)
