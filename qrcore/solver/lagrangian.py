"""Chooses how to search for prices: from a sample, for one limit, or for several."""

import numpy as np

from qrcore.models.base import Box
from qrcore.solver.cutting_planes import search_several_prices
from qrcore.solver.incumbent import Goal, Search
from qrcore.solver.secant import Dual, Hint, search_one_price


def solve_dual(search: Search, box: Box, hint: Hint, tolerance: float) -> Dual:
    goal = search.goal
    priced = goal.limited[(hint.prices > goal.weights)[goal.limited]]
    if len(priced) == 1:
        dual = search_one_price(search, box, priced[0], hint, tolerance)
    else:
        first = search.solve_subproblem(hint.prices, box, hint.near)
        if len(priced):
            return search_several_prices(search, box, [first], tolerance)
        dual = Dual(goal.bound(first.prices, first.totals), first, (first,), (1.0,))
        if np.isinf(dual.bound):
            return Dual(np.inf, first)
        if search.fits(first):
            return dual
        priced = goal.limited[goal.excess(first.totals) > 0][-1:]
        dual = search_one_price(
            search, box, priced[0], Hint(goal.weights, first, exact=True), tolerance
        )
    if not dual.mix:
        return dual
    mixed = np.array(dual.shares) @ np.array([solution.totals for solution in dual.mix])
    if ((goal.excess(mixed) <= 0) | (goal.limited == priced[0])).all():
        return dual
    return search_several_prices(search, box, [*dual.mix, dual.top], max(tolerance, 1e-10))


def first_hint(search: Search, box: Box) -> Hint:
    """Prices from a sample of the components, where that saves time."""
    goal, count = search.goal, len(search.portfolio)
    size = max(300, count // 50)
    if not len(goal.limited) or count < 5 * size:
        return Hint(goal.weights)
    rows = np.sort(np.random.default_rng(0).choice(count, size, replace=False))
    sample, part = search.portfolio.take(rows), box.take(rows)
    if 6 * sample.seconds(part) > search.portfolio.seconds(box):
        return Hint(goal.weights)
    share = np.full(len(goal.limits), size / count)
    for measure in goal.limited:
        if whole := search.portfolio.weight(measure, "share_short"):
            share[measure] = sample.weight(measure, "share_short") / whole
    trial = Search(
        sample, search.ties.take(slice(0)), Goal(goal.weights, goal.limits * share), search.stage
    )
    dual = solve_dual(trial, part, Hint(goal.weights), 1e-4)
    priced = np.flatnonzero(dual.top.prices > goal.weights)
    if not dual.mix or len(priced) != 1:
        return Hint(dual.top.prices if dual.mix else goal.weights)
    measure, higher = priced[0], dual.top.prices.copy()
    higher[measure] *= 1.05
    change = (trial.solve_subproblem(higher, part, dual.top).totals - dual.top.totals)[measure]
    return Hint(dual.top.prices, None, change / share[measure] / np.log(1.05))
