"""The shadow prices of several limits at once, by cutting planes (Dantzig and Wolfe)."""

import numpy as np

from qrcore.arrays import Floats
from qrcore.models.base import COST, Box
from qrcore.solver.incumbent import Search, Solution
from qrcore.solver.secant import HOPELESS, Dual, natural_price, size

_MOST_STEPS = 250
_MOST_KEPT = 16


def search_several_prices(
    search: Search, box: Box, known: list[Solution], tolerance: float
) -> Dual:
    """Mix the solutions so far at least cost, and ask for another at the prices of that mix."""
    goal, limited = search.goal, search.goal.limited
    top = max(known, key=lambda each: goal.bound(each.prices, each.totals))
    if np.isinf(top.totals[COST]):
        return Dual(np.inf, top)
    natural = np.array([natural_price(goal, top, measure) for measure in limited])
    start = (top.prices - goal.weights)[limited]
    reach = np.where(start > 0, 0.5 * start, natural)
    gap, improved = size(goal, top), True
    shares = None
    for _ in range(_MOST_STEPS):
        bound, centre = goal.bound(top.prices, top.totals), (top.prices - goal.weights)[limited]
        if bound > search.value + tolerance * size(goal, top):
            return Dual(bound, top)
        if (centre > HOPELESS * natural).any():
            return Dual(np.inf, top)
        excess = np.array([goal.excess(each.totals) for each in known])
        above_bound = np.array([goal.bound(top.prices, each.totals) - bound for each in known])
        master = _cheapest_mix(above_bound, excess, np.minimum(centre, reach), reach, gap)
        if master is None:
            break
        shares, move, gap = master
        held_back = (move > 0.999 * reach) | (-move > 0.999 * reach) & (reach < centre)
        enough = tolerance * size(goal, top)
        if gap <= enough and not held_back.any():
            break
        gap = max(gap, enough)
        prices = goal.weights.copy()
        # Full steps overshoot while the planes are few, but only they can land on a corner.
        prices[limited] += np.maximum(
            centre + move * (1 if held_back.any() or not improved else 0.5), 0
        )
        solution = search.solve_subproblem(prices, box, top)
        improved = goal.bound(prices, solution.totals) > bound
        if improved or gap <= enough:
            reach = np.where(held_back, 4 * reach, reach)
        if improved:
            top = solution
        order = np.lexsort((above_bound + excess @ move, shares == 0))[:_MOST_KEPT]
        known = [*(known[each] for each in order), solution]
        shares = np.append(shares[order], 0)
    if shares is None:
        return Dual(goal.bound(top.prices, top.totals), top, (top,), (1.0,))
    used = np.flatnonzero(shares > 0)
    return Dual(
        goal.bound(top.prices, top.totals),
        top,
        tuple(known[each] for each in used),
        tuple(shares[used] / shares[used].sum()),
    )


def _cheapest_mix(
    above_bound: Floats, excess: Floats, down: Floats, up: Floats, gap: float
) -> tuple[Floats, Floats, float] | None:
    """The shares, the move in prices (from −down to up) and the cost above the bound.

    The problem is scaled to the gap that is left, as the solver's own tolerance is coarse.
    """
    from scipy.optimize import linprog  # slow to import, and rarely needed

    count, limits = excess.shape
    nearest = np.argsort(above_bound)[: 2 * limits + 1]
    unit = (
        np.maximum(np.abs(excess[nearest]).max(axis=0), 1e-9 * np.abs(excess).max(axis=0)) + 1e-300
    )
    identity = np.eye(limits)
    result = linprog(
        np.minimum(np.concatenate([above_bound, down * unit, up * unit]) / gap, 1e12),
        A_eq=np.block(
            [[(excess / unit).T, identity, -identity], [np.ones(count), np.zeros(2 * limits)]]
        ),
        b_eq=np.append(np.zeros(limits), 1),
        method="highs-ds",
    )
    if not result.success:
        return None
    return result.x[:count], -result.eqlin.marginals[:limits] * gap / unit, result.fun * gap
