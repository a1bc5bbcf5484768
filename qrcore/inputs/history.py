"""The rules for blanks and returns in a history, and the figures estimated from it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, Rows
from qrcore.errors import counted
from qrcore.forecasting.forecast import Forecast
from qrcore.inputs.fields import DAYS_IN, LARGEST, SMALLEST
from qrcore.inputs.given import Given

FEWEST_PERIODS = 2
TRUSTED_PERIODS = 12
# A change of this share within this time calls for a fresh plan.
LARGE_MOVE = 0.2
SOON_DAYS = 91


@dataclass(frozen=True, eq=False)
class Estimate(Rows):
    """What is made of the history."""

    recorded: Floats  # periods × components, as given; NaN where blank and skipped, or out of stock
    demand: Floats  # the same, cleaned; NaN where demand is not known
    forecast: Forecast  # NaN for a row with no record and no demand of its own
    periods: Floats  # how many are on record; with fewer than FEWEST_PERIODS, the lump is NaN
    own: Mask  # the mean is the analyst's own
    horizon: Floats  # lead time and review period, in periods
    # The mean absolute error over the horizon at past origins, as a share of demand; NaN if none.
    error: Floats
    moving_average_error: Floats
    period_days: float
    first_day: date | None
    today: date | None

    def at_origins(self, origins: Iterable[int]) -> Iterator[Forecast]:
        """The forecast as it would have been with only the first so many periods, for each origin.

        The analyst's own forecast plays no part, since it was not known then.
        """
        for origin in origins:
            yield _plain(self.demand[:origin], len(self.forecast.mean), np.nan)


def estimate(
    given: Given, period_days: float, horizon: Floats, typed_rate: Floats, ahead: int = 0
) -> Estimate | None:
    """The forecast for every row, if there is a history.

    `horizon` is the lead time and review period in periods, and `typed_rate` the analyst's own
    demand a period. Either may be NaN.
    """
    demand = cleaned(given)
    if demand is None or given.history is None:
        return None
    periods = moments(demand)[0]
    forecast = _plain(
        demand, max(ahead, math.ceil(DAYS_IN["years"] / period_days - 1e-9)), typed_rate
    )
    has_sd = given.has("demand_sd") | given.has("lead_time_demand_sd")
    warn_if_short(given, periods, ~has_sd & (forecast.pace > 0))
    first_day, today = given.history.first_day, given.settings.today
    if today is None and first_day is not None:
        today = period_start(first_day, period_days, len(demand))
    unknown = np.full(given.count, np.nan)
    return Estimate(
        recorded=demand,
        demand=demand,
        forecast=forecast,
        periods=periods,
        own=~np.isnan(typed_rate),
        horizon=horizon,
        error=unknown,
        moving_average_error=unknown,
        period_days=period_days,
        first_day=first_day,
        today=today,
    )


def period_start(first_day: date, period_days: float, periods: int) -> date:
    """The day that is so many periods later. Months and years follow the calendar."""
    if period_days < DAYS_IN["months"]:
        return first_day + timedelta(days=round(periods * period_days))
    month = np.datetime64(first_day, "M") + round(periods * period_days / DAYS_IN["months"])
    day = month.astype("datetime64[D]") + (first_day.day - 1)
    return min(day, (month + 1).astype("datetime64[D]") - 1).item()


def _plain(demand: Floats, ahead: int, typed_rate: Floats | float) -> Forecast:
    _, mean, sd = moments(demand)
    rate = np.where(np.isnan(typed_rate), mean, typed_rate)
    lump = sd**2 / np.where(rate > 0, rate, np.inf)
    return Forecast(np.tile(rate, (ahead, 1)), lump, np.zeros_like(rate), rate)


def cleaned(given: Given) -> Floats | None:
    """Periods × components, with returns as 0 and NaN only where there is no record to use."""
    if given.history is None:
        return None
    history = np.array(given.history.demand.T, order="C")
    blank, returns = np.isnan(history), history < 0
    empty = blank.all(axis=0)
    has_own = given.has("annual_demand") | given.has("demand") | given.refused({"history"})
    given.refuse(
        np.count_nonzero(history > LARGEST, axis=0) > 0,
        "history",
        "The history holds a number too large to plan with. Use a larger unit.",
    )
    history[(history < SMALLEST) | (history > LARGEST)] = 0
    history[:, empty & ~has_own] = 0
    given.remark(
        "warning",
        empty & ~has_own,
        "history",
        "The history has nothing for {rows}, so demand there is taken to be 0. "
        "If that is wrong, check that the names match.",
    )
    blank[:, empty] = False
    if given.settings.blank_history == "zero":
        history[blank] = 0
        rule = "counted as no demand. Set Blank history to skip to leave them out instead"
    else:
        rule = "left out of the mean and the SD"
    given.remark(
        "note",
        blank.sum(axis=0) > 0,
        "history",
        f"The history has {counted(blank, 'blank cell')}, for {{rows}}, {rule}.",
    )
    given.remark(
        "note",
        returns.sum(axis=0) > 0,
        "history",
        f"The history has {counted(returns, 'negative value')} (returns), for {{rows}}, "
        "counted as no demand.",
    )
    return history


def moments(history: Floats) -> tuple[Floats, Floats, Floats]:
    """The number of periods on record, the mean and the sample SD; NaN where there are too few."""
    known = ~np.isnan(history)
    periods = known.sum(axis=0).astype(float)
    mean = np.sum(history, axis=0, where=known) / np.where(periods > 0, periods, np.nan)
    squares = np.sum((history - mean) ** 2, axis=0, where=known)
    sd = np.sqrt(squares / np.where(periods >= FEWEST_PERIODS, periods - 1, np.nan))
    return periods, mean, np.where(sd < 1e-12 * mean, 0, sd)


def correlation(history: Floats, rows: Indices, parents: Indices) -> Floats:
    """Pearson's, over the periods that both have; 0 where either does not vary."""
    both = ~np.isnan(history[:, rows] + history[:, parents])
    periods = np.maximum(both.sum(axis=0), 1)
    own, other = (np.where(both, history[:, which], 0) for which in (rows, parents))
    own, other = (both * (each - each.sum(axis=0) / periods) for each in (own, other))
    spread = np.sqrt((own**2).sum(axis=0) * (other**2).sum(axis=0))
    return np.clip((own * other).sum(axis=0) / np.where(spread > 0, spread, np.inf), -1, 1)


def warn_if_short(given: Given, periods: Floats, used: Mask) -> None:
    given.remark(
        "warning",
        used & (periods < TRUSTED_PERIODS),
        "history",
        f"The history is too short to trust for {{rows}}: fewer than {TRUSTED_PERIODS} "
        "periods. Give a longer one if you can.",
    )
