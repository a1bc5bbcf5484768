"""The Lagrangian dual of a box: which search finds its prices, and the proof of its bound."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats
from qrcore.models.base import COST, Box, Policy
from qrcore.solver import params
from qrcore.solver.column_generation import generate_columns
from qrcore.solver.search import Dual, Goal, Search, Start
from qrcore.solver.secant import search_one_price


class Proof(NamedTuple):
    """A dual whose bound has been certified row by row."""

    dual: Dual
    bound: float
    floors: Floats  # on each row's priced value, at the prices of `dual.top`


def solve_dual(search: Search, box: Box, start: Start, tolerance: float) -> Dual:
    """`tolerance` is the share of the objective by which the mix may cost more than the bound."""
    goal = search.goal
    if not len(goal.limited):
        only = search.resume(start, box)
        bound = goal.lagrangian(only)
        return Dual(bound, only) if np.isinf(bound) else Dual(bound, only, (only,), (1.0,))
    method = search_one_price if _is_smooth(search) else generate_columns
    return method(search, box, start, tolerance)


def certify(search: Search, box: Box, dual: Dual, tolerance: float) -> Proof:
    """Prove the bound. If that turns up materially better policies, go on with the prices."""
    goal, portfolio = search.goal, search.portfolio
    if portfolio.exact:
        return Proof(dual, dual.bound, dual.top.prices @ dual.top.policy.measures)
    for rounds_left in reversed(range(params.CERTIFICATES)):
        prices, policy, _ = dual.top
        search.spend(portfolio.seconds_to_certify(box))
        floors, better = portfolio.certified(prices, box, policy, _row_tolerances(search, dual))
        top = search.offer(prices, better)
        multipliers = goal.multipliers(prices)
        bound = float(floors.sum() + multipliers @ goal.excess(np.zeros(len(prices))))
        fall = prices @ (dual.top.totals - top.totals) if np.isfinite(top.totals[COST]) else 0.0
        if not fall > params.MATERIAL * goal.size(top):
            return Proof(replace(dual, bound=dual.bound - fall, top=top), bound, floors)
        dual = solve_dual(search, box, Start(prices, better, True, dual.pool), tolerance)
        if np.array_equal(dual.top.prices, prices):
            return Proof(dual, bound, floors)
        if not rounds_left or search.is_overdrawn():
            break
    # The bound holds, though for other prices than the dual's.
    return Proof(dual, bound, np.full(len(portfolio), -np.inf))


def cold_start(search: Search, box: Box, known: Policy | None) -> Start:
    """On a large table, the prices of a sample of its rows. `known` is a policy that fits."""
    goal, portfolio = search.goal, search.portfolio
    count = len(portfolio)
    size = max(params.SAMPLE_ROWS, int(params.SAMPLE_SHARE * count))
    if not len(goal.limited) or count <= size:
        return Start(goal.weights)
    rows = np.sort(np.random.default_rng(0).choice(count, size, replace=False))
    sample, part = portfolio.take(rows), box.take(rows)
    if params.SAMPLE_SAVING * sample.seconds(part) > portfolio.seconds(box):
        return Start(goal.weights)
    share = np.full(len(goal.limits), size / count)
    for measure in goal.limited:
        # A ratio estimator: the sample gets the share of each limit that it is known to need.
        if known is not None and known.measures[measure, rows].sum() > 0:
            share[measure] = known.measures[measure, rows].sum() / known.measures[measure].sum()
        elif whole := portfolio.weight(measure, "share_short"):
            share[measure] = sample.weight(measure, "share_short") / whole
    scaled = Goal(goal.weights, goal.limits * share, goal.ordinary * size / count)
    no_ties = search.ties.take(slice(0))
    trial = Search(sample, no_ties, scaled, search.stage, params.SAMPLE_RATION * search.ration)
    trial.at_root = False
    dual = solve_dual(trial, part, Start(goal.weights), params.SAMPLE_TOLERANCE)
    prices, slope = dual.top.prices, None
    if dual.mix and _is_smooth(search):
        higher = goal.prices(params.SLOPE_STEP * goal.multipliers(prices))
        change = trial.solve_subproblem(higher, part, dual.top.policy).totals - dual.top.totals
        slope = float((change / share)[goal.limited[0]] / np.log(params.SLOPE_STEP))
    search.spend(trial.work)
    fits = dual.mix and trial.incumbent is not None
    return Start(prices, slope=slope, reach=params.CLOSE_REACH) if fits else Start(goal.weights)


def _is_smooth(search: Search) -> bool:
    portfolio = search.portfolio
    return len(search.goal.limited) == 1 and portfolio.exact and not portfolio.order_step.any()


def _row_tolerances(search: Search, dual: Dual) -> Floats:
    """What the proof may give away: half in equal parts, and half by the size of the row."""
    measures = np.nan_to_num(np.abs(dual.top.policy.measures), posinf=0)
    size = search.goal.weights @ measures + params.TINY
    # A box that is clearly worse than the incumbent needs only a loose proof.
    clear_by = dual.bound - search.value if search.value < dual.bound < np.inf else 0.0
    allowed = params.CERTIFIED * size.sum() + 0.5 * clear_by
    return 0.5 * allowed * (size / size.sum() + 1 / len(size))
