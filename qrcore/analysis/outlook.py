"""The coming periods: their demand, the reorder points they call for, and how long a plan holds."""

import math
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from qrcore.arrays import Floats, Mask
from qrcore.distributions import standard_normal
from qrcore.errors import InputError
from qrcore.forecasting.forecast import Forecast
from qrcore.forecasting.sums import TINY
from qrcore.inputs.components import Components, with_problems
from qrcore.inputs.fields import DAYS_IN
from qrcore.inputs.given import Given
from qrcore.inputs.history import LARGE_MOVE, SOON_DAYS, estimate
from qrcore.inputs.problem import Problem
from qrcore.inputs.records import DemandHistory
from qrcore.inputs.settings import Settings
from qrcore.inputs.timeline import period_start
from qrcore.plan import Plan

BAND = 0.8
MOST_PERIODS = 1000
# A plan holds until the components whose reorder points should move carry this share of the value.
OUTDATED_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Outlook:
    """Coming periods × components, from today: a year of months or weeks, or 91 days."""

    demand: Floats
    low: Floats  # with `high`, where a period's demand should fall, BAND of the time
    high: Floats
    reorder_point: Floats  # for a plan made at the start of that period
    moving: Mask  # the reorder point should move by more than a fifth within three months
    holds_for: int | None  # periods; None if the plan holds for all that are shown
    holds_until: date | None


def outlook(problem: Problem, plan: Plan) -> Outlook | None:
    """None without a history. Later reorder points keep the plan's Q, and about its fill rate."""
    history = problem.history
    if history is None:
        return None
    planned, soon = problem.inventory.demand, math.ceil(SOON_DAYS / history.period_days)
    # A typed SD replaces the history's, here as in the plan.
    forecast = replace(history.forecast, lump=planned.lump, level_variance=planned.level_variance)
    shown = soon if history.period_days < DAYS_IN["weeks"] else round(365 / history.period_days)
    demand = forecast.mean[:shown]
    low, high = _band(forecast, demand)

    r, terms = plan.reorder_point, problem.inventory.terms
    start = np.arange(len(demand), dtype=float)[:, None]
    horizon, review = history.horizon, terms.review_period / history.period_days
    through_review = forecast.cumulative(start + horizon)
    covered = np.maximum(through_review - forecast.cumulative(start), 0) + forecast.lump / 2
    in_review = through_review - forecast.cumulative(start + np.maximum(horizon - review, 0))
    sd = np.sqrt(forecast.variance(covered))
    safety = _safety_stock(r - covered[0], sd, np.maximum(plan.order_quantity, in_review))
    change = np.nan_to_num(covered - covered[0] + safety - safety[0]) * problem.inventory.active
    room = np.maximum(terms.most_stock - plan.order_quantity - r, 0)
    change = np.nan_to_num(np.clip(change, -np.maximum(r, 0), room))
    # A reorder point near 0 is measured against the demand that it covers, and a unit is no move.
    moved = np.abs(change) > np.maximum(LARGE_MOVE * np.maximum(r, covered[0]), terms.whole)
    moved = np.logical_or.accumulate(moved, axis=0)

    value = np.nan_to_num(terms.unit_price * demand.sum(axis=0)) * problem.inventory.active
    outdated = np.flatnonzero((moved * value).sum(axis=1) > OUTDATED_SHARE * value.sum())
    holds_for, holds_until = (int(outdated[0]) if len(outdated) else None), None
    if holds_for is not None and history.today is not None:
        holds_until = period_start(history.today, history.period_days, holds_for)
    reorder_point = r + np.where(terms.whole, np.round(change), change)
    moving = moved[min(soon, len(moved) - 1)]
    return Outlook(demand, low, high, reorder_point, moving, holds_for, holds_until)


def _safety_stock(today: Floats, sd: Floats, batch: Floats) -> Floats:
    """In each period, the one at which σ·L(z) is the same share of a batch as it is today."""
    z = np.linspace(6, -30, 721)
    logs, sd = np.log(standard_normal.loss(z)), np.maximum(sd, TINY)
    needed = np.log(np.maximum(batch, TINY)) - np.log(sd)
    needed += np.interp(-today / sd[0], -z, logs) - needed[0]
    return sd * np.interp(needed, logs, z)


def _band(forecast: Forecast, mean: Floats) -> tuple[Floats, Floats]:
    """Quantiles of gamma curves, interpolated in the log of their shape."""
    logs = np.linspace(-8, 16, 241)
    spread = forecast.lump / np.maximum(mean, TINY) + forecast.level_variance
    log_shape = -np.log(np.maximum(spread, TINY))
    low, high = (
        mean * np.interp(log_shape, logs, gammaincinv(np.exp(logs), chance) / np.exp(logs), right=1)
        for chance in ((1 - BAND) / 2, (1 + BAND) / 2)
    )
    return low, np.maximum(high, mean)


def forecast_of(
    history: ArrayLike | DemandHistory,
    periods: int = 1,
    period: str | None = None,
    blank_history: str = "zero",
) -> Floats:
    """The mean demand of each coming period, as a plan would forecast it: components × periods.

    `history` has a row for each component, oldest period first, and NaN where blank. Without a
    `period`, such as "weeks", it is judged from the history.
    """
    if not 1 <= periods <= MOST_PERIODS:
        raise InputError(f"The number of periods is {periods:,}. Enter 1 to {MOST_PERIODS:,}.")
    if isinstance(history, DemandHistory):
        components = with_problems({}, history, ())
    else:
        components = Components(history=history)
    given = Given(components, Settings(blank_history=blank_history))
    assert given.history is not None
    period_days = DAYS_IN[period or _likely_period(given.history.demand)]
    nothing = np.full(given.count, np.nan)
    made = estimate(given, period_days, nothing, nothing, ahead=periods)
    given.settle()
    assert made is not None
    return made.forecast.mean[:periods].T


def _likely_period(history: Floats) -> str:
    """The period whose cycle the history repeats best; else the usual one for its length."""
    periods = history.shape[1]
    steps = np.diff(np.sqrt(np.nan_to_num(history).clip(0)), axis=1)
    steps /= np.maximum(np.sqrt((steps**2).sum(axis=1, keepdims=True)), TINY)
    best, period = 0.0, "months" if periods <= 96 else "weeks" if periods <= 364 else "days"
    for name, cycle in (("months", 12), ("weeks", 52), ("days", 7)):
        if (overlap := periods - 1 - cycle) >= cycle / 2:
            repeat = (steps[:, cycle:] * steps[:, :-cycle]).sum(axis=1).mean() * periods / overlap
            if repeat > max(best, 0.02, 3 / math.sqrt(overlap * len(history))):
                best, period = repeat, name
    return period
