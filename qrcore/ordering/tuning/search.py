"""Which rows and periods are replayed, and the search for the factor that would have cost least."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import stdtrit

from qrcore import progress
from qrcore.arrays import Floats, Indices, Mask
from qrcore.inputs.history import Estimate
from qrcore.inputs.problem import LONG_RUN, Problem
from qrcore.ordering.myopic import is_priced
from qrcore.simulation.backtest import Resolution

# With fewer rows or periods, a saving cannot be told from luck. More rows than these add little.
FEWEST_ROWS, _MOST_ROWS, _FEWEST_PERIODS = 12, 600, 8
# The last year is replayed, so that every season counts once; or two, if that is under 24 periods.
_ENOUGH_PERIODS = 24
# Factors are powers of the fourth root of 2, from a quarter to four.
_STEP, _MOST_STEPS = 2**0.25, 8
_CONFIDENCE, _LEAST_SAVING = 0.975, 0.01
RESOLUTION = Resolution(steps=600, issues=150_000)


def tunable(problem: Problem) -> Mask:
    """Rows planned on a shortage cost and on our forecast alone, with a lead time that is sure."""
    inventory, settings, history = problem.inventory, problem.settings, problem.history
    if history is None or not settings.forecasts or settings.overall_fill_rate:
        return np.zeros(len(inventory), dtype=bool)
    demand, forecast = inventory.demand, history.forecast
    lump = np.maximum(forecast.lump, 1)
    return (
        is_priced(inventory)
        & (settings.method != "paper")
        & (inventory.model == LONG_RUN)
        & ~history.own
        & (demand.level_variance == forecast.level_variance)
        & ((demand.lump == forecast.lump) | (demand.lump == lump))
        & (demand.sd**2 <= demand.mean * (lump + demand.level_variance * demand.mean) * (1 + 1e-6))
    )


def periods_replayed(history: Estimate) -> int:
    """At most the later half, so that even the first forecast has a past to go on."""
    year = history.record.year
    wanted = round(year if year >= _ENOUGH_PERIODS else 2 * year)
    periods = min(wanted, len(history.recorded) // 2)
    return periods if periods >= _FEWEST_PERIODS else 0


def origins_of(history: Estimate, periods: int, most: int) -> range:
    end = len(history.recorded)
    return range(end - periods, end, math.ceil(periods / most))


def sample(problem: Problem, chosen: Mask) -> Indices:
    """Rows spread evenly by the cost of their demand, whatever their order in the table."""
    inventory, rows = problem.inventory, np.flatnonzero(chosen)
    weight = (inventory.demand.annual * inventory.terms.holding_cost)[rows]
    ranked = rows[np.lexsort((inventory.demand.lump[rows], weight))]
    stride = max(math.ceil(len(rows) / _MOST_ROWS), 1)
    return ranked[stride // 2 :: stride]


def best_factor(costs: Callable[[float], Floats]) -> tuple[float, float] | None:
    """The factor and the share that it saves, from each row's replayed cost; None to keep 1.

    The search walks downhill from 1. A factor counts only if a paired t test over the rows bears
    its saving out, so that neither noise nor one large row can move every row's plan.
    """

    @cache
    def at(steps: int) -> Floats:
        progress.report("Tuning on the past")
        with progress.listening(None):
            return costs(_STEP**steps)

    def saving(steps: int) -> float:
        """0 where it is not sure, or too small to matter."""
        saved = at(0) - at(steps)
        error = saved.std(ddof=1) * math.sqrt(len(saved))
        least = max(stdtrit(len(saved) - 1, _CONFIDENCE) * error, _LEAST_SAVING * at(0).sum())
        return float(saved.sum()) if saved.sum() > least else 0.0

    best, stride = 0, -2 if at(-2).sum() < at(0).sum() else 2
    while abs(best) < _MOST_STEPS and saving(best + stride) > saving(best):
        best += stride
    if best == 0:
        return None
    near = [each for each in (best, best - 1, best + 1) if abs(each) <= _MOST_STEPS]
    best = max(near, key=saving)
    return _STEP**best, saving(best) / float(at(0).sum())
