"""From the history as given to a forecast from today, with all that is said about it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, Rows
from qrcore.errors import counted
from qrcore.forecasting.forecast import Forecast
from qrcore.forecasting.record import FEWEST_PERIODS, Prediction, Record
from qrcore.forecasting.season import shows_season
from qrcore.forecasting.sums import so_far
from qrcore.inputs.adjustments import Adjustments
from qrcore.inputs.fields import DAYS_IN, LARGEST, SMALLEST
from qrcore.inputs.given import Given
from qrcore.inputs.records import DemandHistory
from qrcore.inputs.schema import COLUMNS
from qrcore.inputs.timeline import Timeline, period_start

TRUSTED_PERIODS = 12
# A change of this share within this time calls for a fresh plan.
LARGE_MOVE = 0.2
SOON_DAYS = 91
LONGEST_HORIZON_YEARS = 3


@dataclass(frozen=True, eq=False)
class Estimate(Rows):
    """What is made of the history."""

    record: Record
    demand: Floats  # periods × components, as adjusted; NaN where demand is not known
    forecast: Forecast  # NaN for a row with no record and no demand of its own
    periods: Floats  # how many are on record; with fewer than FEWEST_PERIODS, the lump is NaN
    own: Mask  # the mean is the analyst's own, in some period
    # The mean absolute error over the horizon at past origins, as a share of demand; NaN if none.
    error: Floats
    moving_average_error: Floats
    period_days: float
    first_day: date | None
    today: date | None

    @property
    def recorded(self) -> Floats:
        """Periods × components, as given; NaN where blank and skipped, or out of stock."""
        return self.record.demand

    @property
    def horizon(self) -> Floats:
        """Lead time and review period, in periods."""
        return self.record.horizon

    def histories_at(
        self, origins: Sequence[int], kept: dict[int, Prediction] | None = None
    ) -> Iterator[DemandHistory]:
        """For each origin, only the first so many periods, with the forecast made from them.

        The analyst's own forecast plays no part, since it was not known then.
        """
        predictions = self.record.at_origins(origins, len(self.forecast.mean) + 1, kept)
        for origin, made in zip(origins, predictions, strict=True):
            demand = self.recorded[:origin].T
            in_stock = ~np.isnan(demand) if self.record.stock_outs_known else None
            yield DemandHistory(demand, self.first_day, in_stock, made=made)


def estimate(
    given: Given, period_days: float, horizon: Floats, typed_rate: Floats, ahead: int = 0
) -> Estimate | None:
    """The forecast for every row, if there is a history, for a year or `ahead` periods.

    `horizon` is the lead time and review period in periods, and `typed_rate` the analyst's own
    demand a period. Either may be NaN.
    """
    if given.history is None:
        return None
    year, timeline = DAYS_IN["years"] / period_days, Timeline(given.history.first_day, period_days)
    history, gap = _up_to_today(given, given.history, timeline)
    coming = np.zeros((0, given.count)) if history.future is None else history.future.T
    has_future = np.isfinite(coming).sum(axis=0) > 0
    has_own = ~np.isnan(typed_rate) | has_future
    recorded = _with_blanks_settled(given, history, has_own)
    blank = np.isnan(recorded)
    periods = (~blank).sum(axis=0).astype(float)
    # Periods skipped in mid-history mark the stock-outs as well as a table does.
    stock_outs_known = history.in_stock is not None or bool((blank & so_far(~blank)).any())
    out = np.zeros(recorded.shape, bool) if history.in_stock is None else ~history.in_stock.T
    recorded[out] = np.nan

    adjust = given.choices("adjust_history") != COLUMNS["adjust_history"].choices.index("no")
    record = Record(
        demand=recorded,
        horizon=horizon,
        price=np.nan_to_num(given.filled("unit_price", given.settings.unit_price or 1.0)),
        adjust=adjust,
        stock_outs_known=stock_outs_known,
        year=year,
        plain=not given.settings.forecasts,
    )
    longest = min(np.nan_to_num(horizon).max(), LONGEST_HORIZON_YEARS * year)
    ahead = max(ahead, math.ceil(max(year, longest) - 1e-9))
    # Far from the history, only the time of year still matters.
    skipped = (
        gap if gap < 2 * year + len(coming) else year + len(coming) + (gap - len(coming)) % year
    )
    made = history.made or record.predict(ahead + math.ceil(skipped) + 1, scored=True)
    forecast = _with_own(made.forecast, typed_rate, coming, record.plain).after(skipped, ahead)
    forecast = replace(
        forecast,
        mean=np.where((periods == 0) & ~has_own, np.nan, forecast.mean),
        lump=np.where(periods < FEWEST_PERIODS, np.nan, forecast.lump),
        level_variance=forecast.level_variance * (1 + min(gap / year, 1) * 4),
    )

    if history.made is None:
        if stock_outs_known and history.in_stock is None and not record.plain:
            text = "Since skipped periods mark what is not known, no zero is taken for a stock-out."
            given.say("note", "history", text)
        Adjustments(given, timeline, record).tell(made, out, has_own)
        _tell_limits(given, record, forecast, period_days)
    given.note(has_future, "Your own forecast is used as far as it goes.")
    today = given.settings.today
    if today is None and history.first_day is not None:
        today = period_start(history.first_day, period_days, len(recorded))
    before_launch = made.launched & ~so_far(made.cleaned.demand > 0)
    return Estimate(
        record=record,
        demand=np.where(before_launch, np.nan, made.cleaned.demand),
        forecast=forecast,
        periods=periods,
        own=has_own,
        error=made.error,
        moving_average_error=made.moving_average_error,
        period_days=period_days,
        first_day=history.first_day,
        today=today,
    )


def _up_to_today(
    given: Given, history: DemandHistory, timeline: Timeline
) -> tuple[DemandHistory, float]:
    """The history with its periods from today on as the future, and the gap from it to today."""
    today, periods = given.settings.today, history.demand.shape[1]
    if today is None or history.first_day is None:
        return history, 0.0
    position = timeline.position(today)
    # On a period's last day it is as good as over.
    past = math.floor(position + (1.1 / timeline.period_days if timeline.period_days > 1 else 0))
    if past >= periods:
        if position >= periods + 1:
            given.say(
                "warning",
                "today",
                f"The history ends with {timeline.name(periods - 1)}, "
                f"{counted(int(position) - periods, 'period')} before Today. The forecast is "
                "carried across the gap, and is less sure. Add the latest demand if you can.",
            )
        return history, max(position - periods, 0)
    if past < 1:
        given.say(
            "error",
            "today",
            f"Today is {today}, and the history starts with {timeline.name(0)}, so it has no past "
            "demand. Enter a later date, or clear Today.",
        )
        return history, 0.0

    future = np.clip(history.demand[:, past:], 0, LARGEST)
    # Columns that wait to be filled in are no forecast, and nor is a period that is under way.
    future[:, ~(future > 0).any(axis=0)] = np.nan
    future[~(future > 0).any(axis=1)] = np.nan
    text = f"The periods from {timeline.name(past)} on end after Today, so they are no history."
    if position > past:
        future[:, 0] = np.nan
        text += " The first is under way, and is left out."
    if not np.isnan(future).all():
        text += " Those to come are your own forecast, for each row with any demand in them."
    given.say("note", "today", text)
    if history.future is not None:
        future = np.hstack([future, history.future])
    in_stock = None if history.in_stock is None else history.in_stock[:, :past]
    shortened = replace(history, demand=history.demand[:, :past], in_stock=in_stock, future=future)
    return shortened, max(position - past, 0)


def _with_blanks_settled(given: Given, history: DemandHistory, has_own: Mask) -> Floats:
    """Periods × components, with NaN only where there is no record to use."""
    demand = np.array(history.demand.T, order="C")
    blank, size = np.isnan(demand), np.abs(demand)
    empty = blank.all(axis=0)
    missing = empty & ~(has_own | given.refused({"history"}))
    given.refuse(
        (size > LARGEST).sum(axis=0) > 0,
        "history",
        "The history holds a number too large to plan with. Use a larger unit.",
    )
    demand[(size < SMALLEST) | (size > LARGEST)] = 0
    demand[:, missing] = 0
    given.remark(
        "warning",
        missing,
        "history",
        "The history has nothing for {rows}, so demand there is taken to be 0. "
        "If that is wrong, check that the names match.",
    )
    blank[:, empty] = False
    if given.settings.blank_history == "zero":
        demand[blank] = 0
        rule = "counted as no demand. Set Blank history to skip to leave them out instead"
    else:
        rule = "left out as not known"
    given.remark(
        "note",
        blank.sum(axis=0) > 0,
        "history",
        f"The history has {counted(blank, 'blank cell')}, for {{rows}}, {rule}.",
    )
    return demand


def _with_own(forecast: Forecast, typed_rate: Floats, coming: Floats, plain: bool) -> Forecast:
    """The analyst's own mean in place of ours: the `coming` periods first, then the typed rate."""
    coming = np.clip(coming[: len(forecast.mean)], 0, LARGEST)
    covers = (~np.isnan(coming)).sum(axis=0)
    own = (covers > 0) | ~np.isnan(typed_rate)
    if not own.any():
        return forecast
    # With no demand of ours to follow it, the analyst's goes on at its mean.
    goes_on = np.isnan(typed_rate) & (covers > 0) & ~forecast.mean.any(axis=0)
    rate = np.where(goes_on, np.nansum(coming, axis=0) / np.maximum(covers, 1), typed_rate)
    mean = np.where(np.isnan(rate), forecast.mean, rate)
    np.copyto(mean[: len(coming)], coming, where=~np.isnan(coming))
    lump = forecast.lump
    if plain:
        typed = typed_rate > 0
        lump = np.where(typed, lump * forecast.mean[0] / np.where(typed, typed_rate, 1), lump)
    # Our doubt about a level near 0 says nothing of the analyst's.
    doubt = np.where(own, np.minimum(forecast.level_variance, 1), forecast.level_variance)
    return replace(forecast, mean=mean, lump=lump, level_variance=doubt)


def _tell_limits(given: Given, record: Record, forecast: Forecast, period_days: float) -> None:
    """How far the history can be trusted, and how long a plan made from it can."""
    periods, known = len(record.demand), (~np.isnan(record.demand)).sum(axis=0)
    has_sd = given.has("demand_sd") | given.has("lead_time_demand_sd")
    wanted = forecast.mean.sum(axis=0) > 0
    given.remark(
        "warning",
        wanted & ~has_sd & (known < TRUSTED_PERIODS),
        "history",
        f"The history is too short to trust for {{rows}}: fewer than {TRUSTED_PERIODS} "
        "periods. Give a longer one if you can.",
    )
    if record.plain or not (wanted & (known > 0)).any():
        return
    year = int(record.year)
    if year >= 2 and periods < year:
        text = (
            "The history is too short to show a season, so none is forecast: that takes a year. "
            "If demand has a peak, give a longer history or your own forecast."
        )
        given.say("warning", "history", text)
    elif year >= 2 and periods < 2 * year:
        text = (
            "The history is under two years, which is too short to show a season for sure. A rise "
            "or fall that many components shared a year ago is expected again, in part. Give a "
            "longer history if demand has a peak."
        )
        given.say("note" if shows_season(periods, record.year) else "warning", "history", text)
    start = np.arange(math.ceil(SOON_DAYS / period_days) + 1.0)[:, None]
    span = np.maximum(np.nan_to_num(record.horizon), max(1, DAYS_IN["weeks"] / period_days))
    covered = forecast.cumulative(start + span) - forecast.cumulative(start)
    given.remark(
        "warning",
        (np.abs(covered - covered[0]) > LARGE_MOVE * (covered[0] + forecast.lump)).any(axis=0),
        "history",
        "With season and trend, some of the demand to be covered moves by more than a fifth within "
        "three months. Solve again as it does; Forecast has each period's reorder points.",
    )


def correlation(history: Floats, rows: Indices, parents: Indices) -> Floats:
    """Pearson's, over the periods that both have; 0 where either does not vary."""
    both = ~np.isnan(history[:, rows] + history[:, parents])
    periods = np.maximum(both.sum(axis=0), 1)
    own, other = (np.where(both, history[:, which], 0) for which in (rows, parents))
    own, other = (both * (each - each.sum(axis=0) / periods) for each in (own, other))
    spread = np.sqrt((own**2).sum(axis=0) * (other**2).sum(axis=0))
    return np.clip((own * other).sum(axis=0) / np.where(spread > 0, spread, np.inf), -1, 1)
