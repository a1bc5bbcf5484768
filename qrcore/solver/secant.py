"""The shadow prices that give the highest lower bound, within one box of policies."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats
from qrcore.models.base import COST, Box
from qrcore.solver.incumbent import Goal, Search, Solution

_MOST_STEPS = 200
# A limit still broken at this many times its natural price cannot be met.
HOPELESS = 1e26


@dataclass(frozen=True, eq=False)
class Dual:
    """A lower bound, and a mix of solutions that meets the limits at about that cost.

    There is no mix where the box holds nothing that fits, or nothing better than the plan in hand.
    """

    bound: float
    top: Solution
    mix: tuple[Solution, ...] = ()
    shares: tuple[float, ...] = ()

    @property
    def prices(self) -> Floats:
        each = np.array([solution.prices for solution in self.mix])
        # Between close neighbours, interpolating is more exact than either.
        close = np.allclose(each, self.top.prices, rtol=0.02, atol=0)
        return each[0] + np.array(self.shares) @ (each - each[0]) if close else self.top.prices


class Hint(NamedTuple):
    """Where to start: prices, and perhaps a solution near them and d(use)/d(log price) there."""

    prices: Floats
    near: Solution | None = None
    slope: float | None = None
    exact: bool = False  # `near` is the solution to these prices, in this box


def size(goal: Goal, solution: Solution) -> float:
    """The magnitude of the objective, against which gaps are measured."""
    if goal.weights[COST] == 1:
        return abs(float(solution.totals[COST]))
    return float(goal.weights @ np.abs(solution.policy.measures).sum(axis=1))


def natural_price(goal: Goal, solution: Solution, measure: int) -> float:
    """A price at which this measure would weigh about as much as the objective."""
    use = max(abs(solution.totals[measure]), abs(goal.limits[measure]), 1e-100)
    return max(size(goal, solution), 1e-100) / use


def search_one_price(search: Search, box: Box, measure: int, hint: Hint, tolerance: float) -> Dual:
    """Secant steps while use falls smoothly with its price; crossing tangents where it jumps."""
    goal = search.goal
    limits = np.full(len(goal.limits), np.inf)
    limits[measure] = goal.limits[measure]
    goal = Goal(goal.weights, limits)
    stepwise = search.portfolio.column("order_step").any()
    over: Solution | None = None
    under: Solution | None = None
    near, price = hint.near, float(hint.prices[measure] - goal.weights[measure])
    trail: list[tuple[float, float]] = []
    gaps = [np.inf, np.inf]
    top = None
    for _ in range(_MOST_STEPS):
        prices = goal.weights.copy()
        prices[measure] += price
        other_side = (under if near is over else over) if stepwise and over and under else None
        if near is None or trail or not hint.exact:
            near = search.solve_subproblem(prices, box, near, other_side)
        if np.isinf(near.totals[COST]):
            return Dual(np.inf, near)
        excess, bound = float(goal.excess(near.totals)[0]), goal.bound(prices, near.totals)
        trail.append((price, excess))
        over, under = (near, under) if excess > 0 else (over, near)
        if top is None or bound > top.bound:
            top = Dual(bound, near)
        if excess <= 0 and price == 0:
            return Dual(bound, near, (near,), (1.0,))
        if top.bound > search.value + tolerance * size(goal, near):
            return top
        if over is None or under is None:
            natural = natural_price(goal, near, measure)
            if under is None and len(trail) > 12 and price > HOPELESS * trail[1][0]:
                return Dual(np.inf, near)
            price = _towards_a_bracket(trail, natural, hint.slope)
            continue

        low, high = (float((each.prices - goal.weights)[measure]) for each in (over, under))
        above, below = (float(goal.excess(each.totals)[0]) for each in (over, under))
        rise = float(goal.weights @ (under.totals - over.totals))
        share = below / (below - above)
        gaps.append(float(goal.weights @ under.totals) - share * rise - top.bound)
        if gaps[-1] <= tolerance * size(goal, under) or high - low <= 1e-14 * high:
            return Dual(top.bound, top.top, (over, under), (share, 1 - share))
        price = _secant(trail)
        if not (low < price < high and gaps[-1] < 0.25 * gaps[-3]):
            price = rise / (above - below)
        if low > 0 and high > 30 * low and gaps[-1] > 0.1 * gaps[-2]:
            price = float(np.sqrt(low * high))
        if not low < price < high:
            price = 0.5 * (low + high)
    assert top is not None
    return Dual(top.bound, top.top, (under,), (1.0,)) if under else top


def _secant(trail: list[tuple[float, float]], stretch: float = 1.0) -> float:
    (before, excess_before), (last, excess) = trail[-2:]
    if excess == excess_before:
        return np.nan
    reach = stretch * excess / (excess_before - excess)
    if before == 0 or last == 0:
        return last + reach * (last - before)
    return last * float(np.exp(np.clip(reach * np.log(last / before), -50, 50)))


def _towards_a_bracket(
    trail: list[tuple[float, float]], natural: float, slope: float | None
) -> float:
    """The next price, aimed a little past the limit so that the two sides soon enclose it."""
    price, excess = trail[-1]
    if price == 0:
        return natural
    if excess <= 0 and len(trail) > 3:
        return 0.0
    widest = 2.0 ** min(len(trail) + 1, 40)
    if len(trail) > 1:
        factor = _secant(trail, stretch=1.02 if len(trail) < 4 else 2) / price
    else:
        factor = float(np.exp(np.clip(-1.02 * excess / slope, -2, 2))) if slope else np.nan
    # Where the slope is unknown or points the wrong way, stride on: gently first, then widely.
    stride = widest if len(trail) > 1 else 1.3
    if excess > 0:
        return price * (min(factor, widest) if factor > 1 and len(trail) < 9 else stride)
    return price * (max(factor, 1 / widest) if factor < 1 else 1 / stride)
