"""The prices of a large table, from those of a sample of its rows."""

import numpy as np

from qrcore.arrays import Floats, Indices
from qrcore.models.base import Box, Policy
from qrcore.solver import params
from qrcore.solver.lagrangian import is_smooth, solve_dual
from qrcore.solver.search import Dual, Goal, Search, Start


def cold_start(search: Search, box: Box, known: Policy | None) -> Start:
    """`known` is a policy that fits."""
    goal, portfolio = search.goal, search.portfolio
    count = len(portfolio)
    size = max(params.SAMPLE_ROWS, int(params.SAMPLE_SHARE * count))
    if not len(goal.limited) or count <= size:
        return Start(goal.weights)
    rows = np.sort(np.random.default_rng(0).choice(count, size, replace=False))
    sample, part = portfolio.take(rows), box.take(rows)
    if params.SAMPLE_SAVING * sample.seconds(part) > portfolio.seconds(box):
        return Start(goal.weights)
    limits = goal.limits * _shares(search, rows, known)
    scaled = Goal(goal.weights, limits, goal.ordinary * size / count)
    no_ties = search.ties.take(slice(0))
    trial = Search(sample, no_ties, scaled, search.stage, params.SAMPLE_RATION * search.ration)
    trial.at_root = False
    dual = solve_dual(trial, part, Start(goal.weights), params.SAMPLE_TOLERANCE)
    start = Start(goal.weights)
    if _meets_its_limits(scaled, dual):
        start = Start(dual.top.prices, reach=params.CLOSE_REACH)
        if is_smooth(search) and goal.multipliers(start.prices).all():
            start = _with_slope(search, trial, part, dual)
    search.spend(trial.work)
    return start


def _shares(search: Search, rows: Indices, known: Policy | None) -> Floats:
    """Of each limit: what the sample takes in a known policy, or else its share of the weights."""
    portfolio = search.portfolio
    share = np.full(len(search.goal.limits), len(rows) / len(portfolio))
    for measure in search.goal.limited:
        if known is not None and known.measures[measure, rows].sum() > 0:
            share[measure] = known.measures[measure, rows].sum() / known.measures[measure].sum()
        elif whole := portfolio.weight(measure, "share_short"):
            share[measure] = portfolio.take(rows).weight(measure, "share_short") / whole
    return share


def _meets_its_limits(goal: Goal, dual: Dual) -> bool:
    """A sample may be unable to, though the table can. Its prices then mean nothing."""
    if not dual.mix:
        return False
    excess = goal.excess(np.array(dual.shares) @ [each.totals for each in dual.mix])
    return bool((excess <= params.SAMPLE_TOLERANCE * np.abs(goal.limits[goal.limited])).all())


def _with_slope(search: Search, trial: Search, box: Box, dual: Dual) -> Start:
    """For the secant method. A ratio estimator corrects the price for the luck of the draw."""
    goal, top, (measure,) = search.goal, dual.top, search.goal.limited
    price = goal.multipliers(top.prices)
    higher = trial.solve_subproblem(goal.prices(params.SLOPE_STEP * price), box, top.policy)
    sampled, whole = (each.portfolio.rough_use(top.prices, measure) for each in (trial, search))
    change = float(higher.totals[measure] - top.totals[measure]) / np.log(params.SLOPE_STEP)
    if change >= 0 or sampled <= 0:
        return Start(top.prices)
    slope = change * whole / sampled
    excess = top.totals[measure] * whole / sampled - goal.limits[measure]
    stride = np.log(params.FIRST_STRIDE)
    return Start(
        goal.prices(price * np.exp(np.clip(-excess / slope, -stride, stride))), slope=slope
    )
