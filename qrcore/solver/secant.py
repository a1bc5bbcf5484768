"""The price of a single limit by a safeguarded secant method, where every row is solved exactly.

It keeps no pool, so it suits a million rows, and it converges to the last digits.
"""

import numpy as np

from qrcore.models.base import COST, Box
from qrcore.models.constraints import BUDGET, measure_of
from qrcore.models.lee_lee.model import PaperModel
from qrcore.solver import params
from qrcore.solver.search import Dual, Search, Solution, Start

_Trail = list[tuple[float, float]]  # each price tried, and the excess over the limit there


def search_one_price(search: Search, box: Box, start: Start, tolerance: float) -> Dual:
    """Secant steps while use falls smoothly with its price; crossing tangents where it jumps."""
    goal = search.goal
    over: Solution | None = None
    under: Solution | None = None
    trail: _Trail = []
    gaps = [np.inf, np.inf]
    top = last = search.resume(start, box)
    if start.slope and (dual := _from_one_pass(search, box, top, start.slope)):
        return dual
    for _ in range(params.MOST_PASSES):
        price, excess = float(goal.multipliers(last.prices)[0]), float(goal.excess(last.totals)[0])
        trail.append((price, excess))
        over, under = (last, under) if excess > 0 else (over, last)
        top = max(top, last, key=goal.lagrangian)
        bound = goal.lagrangian(top)
        if excess <= 0 and price == 0:
            return Dual(goal.lagrangian(last), last, (last,), (1.0,))
        if bound > search.value + tolerance * goal.size(last):
            return Dual(bound, top)
        if over is None or under is None:
            if under is None and len(trail) > 1 and price > params.HOPELESS * trail[1][0]:
                return Dual(np.inf, last)
            natural = float(goal.natural_multipliers(last)[0])
            price = _towards_a_bracket(trail, start.slope) if price else natural
        else:
            low, high = (float(goal.multipliers(each.prices)[0]) for each in (over, under))
            above, below = (float(goal.excess(each.totals)[0]) for each in (over, under))
            rise = float(goal.weights @ (under.totals - over.totals))
            share = below / (below - above)
            gaps.append(float(goal.weights @ under.totals) - share * rise - bound)
            if gaps[-1] <= tolerance * goal.size(under) or high - low <= params.ROUNDING * high:
                return Dual(bound, top, (over, under), (share, 1 - share))
            price = _within_the_bracket(trail, low, high, rise / (above - below), gaps)
        last = search.solve_subproblem(goal.prices(np.array([price])), box, last.policy)
    return Dual(bound, top, (under,), (1.0,)) if under else Dual(bound, top)


def _from_one_pass(search: Search, box: Box, top: Solution, slope: float) -> Dual | None:
    """On a huge table a sample's price of budget is so near that Q alone can take up the error."""
    goal, (model, *others), (measure,) = search.goal, search.portfolio.models, search.goal.limited
    if len(top.policy.Q) < params.HUGE_TABLE or others or not isinstance(model, PaperModel):
        return None
    if goal.weights[COST] != 1 or measure != measure_of(BUDGET, model.limits):
        return None
    price, excess = float(top.prices[measure]), float(goal.excess(top.totals)[0])
    spare = -excess - params.PASS_ERROR * abs(top.totals[measure])
    nearer = goal.prices(np.array([price * _bounded_exp(-excess / slope, params.FIRST_STRIDE)]))
    plan = search.offer(nearer, model.respent(top.policy, price, box, spare))
    bound = goal.lagrangian(top)
    closed = plan is search.incumbent and search.value - bound <= params.AIM * goal.size(top)
    return Dual(bound, top, (plan,), (1.0,)) if closed else None


def _secant(trail: _Trail, stretch: float = 1.0) -> float:
    """Where the line through the last two points, in the log of the price, meets the limit."""
    (before, excess_before), (last, excess) = trail[-2:]
    if excess == excess_before:
        return np.nan
    reach = stretch * excess / (excess_before - excess)
    if before == 0 or last == 0:
        return last + reach * (last - before)
    return last * _bounded_exp(reach * np.log(last / before), params.HOPELESS)


def _within_the_bracket(
    trail: _Trail, low: float, high: float, crossing: float, gaps: list[float]
) -> float:
    """The secant's price while it shrinks the gap, then the tangents' crossing, then bisection."""
    price = _secant(trail)
    if not (low < price < high and gaps[-1] < params.SECANT_PROGRESS * gaps[-3]):
        price = crossing
    if 0 < params.WIDE_BRACKET * low < high and gaps[-1] > params.TANGENT_PROGRESS * gaps[-2]:
        price = float(np.sqrt(low * high))
    return price if low < price < high else 0.5 * (low + high)


def _towards_a_bracket(trail: _Trail, slope: float | None) -> float:
    """The next price, aimed a little past the limit so that the two sides soon enclose it."""
    price, excess = trail[-1]
    patient = len(trail) <= params.PATIENT_STEPS
    if excess <= 0 and not patient:
        return 0.0
    widest = 2.0 ** (len(trail) + 1)
    if len(trail) > 1:
        factor = _secant(trail, params.OVERSHOOT if patient else 2) / price
    else:
        factor = _bounded_exp(-params.OVERSHOOT * excess / slope, widest) if slope else np.nan
    # Where the slope is unknown or points the wrong way, stride on: gently first, then widely.
    stride = widest if len(trail) > 1 else params.FIRST_STRIDE
    if excess > 0:
        trusted = factor > 1 and len(trail) < params.TRUSTED_SECANTS
        return price * (min(factor, widest) if trusted else stride)
    return price * (max(factor, 1 / widest) if factor < 1 else 1 / stride)


def _bounded_exp(x: float, most: float) -> float:
    return float(np.exp(np.clip(x, -np.log(most), np.log(most))))
