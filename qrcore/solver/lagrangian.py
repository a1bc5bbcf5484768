"""The Lagrangian dual of a box: which search finds its prices, and the proof of its bound."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats
from qrcore.models.base import COST, Box
from qrcore.solver import params
from qrcore.solver.column_generation import generate_columns
from qrcore.solver.search import Dual, Search, Start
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
    method = search_one_price if is_smooth(search) else generate_columns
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
        feasible = np.isfinite(top.totals[COST])
        fall = float(prices @ (dual.top.totals - top.totals)) if feasible else 0.0
        if not fall > params.MATERIAL * goal.size(top):
            return Proof(replace(dual, bound=dual.bound - fall, top=top), bound, floors)
        dual = solve_dual(search, box, Start(prices, better, True, dual.pool), tolerance)
        if np.array_equal(dual.top.prices, prices):
            return Proof(dual, bound, floors)
        if not rounds_left or search.is_overdrawn():
            break
    # The bound holds, though for other prices than the dual's.
    return Proof(dual, bound, np.full(len(portfolio), -np.inf))


def is_smooth(search: Search) -> bool:
    """Whether there is one price, and every row is solved exactly in continuous units."""
    portfolio = search.portfolio
    return len(search.goal.limited) == 1 and portfolio.exact and not portfolio.order_step.any()


def _row_tolerances(search: Search, dual: Dual) -> Floats:
    """What the proof may give away: half in equal parts, and half by the size of the row."""
    measures = np.nan_to_num(np.abs(dual.top.policy.measures), posinf=0)
    size = search.goal.weights @ measures + params.TINY
    # A box that is clearly worse than the incumbent needs only a loose proof.
    clear_by = dual.bound - search.value if search.value < dual.bound < np.inf else 0.0
    allowed = params.CERTIFIED * size.sum() + params.LOOSE_PROOF * clear_by
    return 0.5 * allowed * (size / size.sum() + 1 / len(size))
