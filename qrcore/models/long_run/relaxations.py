"""Two quick lower bounds for rows with backorders. Where one is close, no branching is needed."""

from dataclasses import replace

import numpy as np

from qrcore.arrays import Floats, blocks
from qrcore.models.long_run.local_search import Found, descend
from qrcore.models.long_run.service import Performance
from qrcore.models.long_run.subproblem import Subproblem

# Rows are sorted in groups with this many stock positions. Beyond that, convexity is quicker.
_POSITIONS = np.array([8, 16, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024])
_POSITIONS_AT_ONCE = 32_768
# Newton's method leaves a convex row's minimum within this share.
_NEWTON_ERROR = 1e-7


def by_cheapest_positions(subproblem: Subproblem, best: Found) -> Floats:
    """In whole units, no order of Q costs less than the Q cheapest stock positions do.

    This is Federgruen and Zheng's (1992) argument. Targets, caps and service costs are left out,
    and the peak stock is replaced by its tangent at the best policy. 0 where it does not apply.
    """
    bound, step = np.zeros(len(subproblem)), subproblem.order_step
    # Enough to hold every position that costs less than the best policy, and one more order.
    positions = subproblem.highest_mean_position(best.value) - subproblem.r_low
    positions = np.maximum(positions, 0) + subproblem.q_low + step
    applies = subproblem.whole & (step % 1 == 0) & (subproblem.most_short == 1) & (best.r >= 0)
    group = np.where(applies, np.searchsorted(_POSITIONS, positions), len(_POSITIONS))
    for number, count in enumerate(_POSITIONS.tolist()):
        rows = np.flatnonzero(group == number)
        for block in blocks(len(rows), _POSITIONS_AT_ONCE // count):
            at = rows[block]
            bound[at] = _cheapest_positions(subproblem.take(at), best.Q[at] + best.r[at], count)
    return np.minimum(bound, best.value)


def _cheapest_positions(part: Subproblem, best_top: Floats, count: int) -> Floats:
    room, weights = part.room, Performance(*part.weights)
    Q = np.arange(1.0, count + 1)[:, np.newaxis]
    position = part.r_low + Q
    short, on_hand = room.at_each_position(part.r_low, count)
    cost = weights.share_short * short + weights.on_hand * on_hand
    # The top of a window is (Q − 1)/2 above its mean position.
    peak = room.performance(np.ones(len(part)), best_top - np.array([[1.0], [0.0]])).peak_stock
    slope = weights.peak_stock * (peak[1] - peak[0])
    cost += weights.peak_stock * peak[0] + slope * (position - best_top)
    # The positions beyond those listed cost at least this.
    beyond = weights.on_hand * (position[-1] - room.demand.drawn_mean)
    beyond += weights.peak_stock * peak[0] + slope * (position[-1] - best_top)
    values = np.sort(np.minimum(cost, beyond).T, axis=1).cumsum(axis=1).T / Q
    values += 0.5 * slope * (Q - 1) + weights.orders * room.orders(Q + np.zeros(len(part)))
    # Each further position raises the total by `beyond` at least, so it and the last Q stand
    # for every larger one.
    allowed = (part.q_low <= Q) & (Q % part.order_step == 0)
    allowed[-1] = True
    return np.minimum(np.where(allowed, values, np.inf).min(axis=0), beyond)


def by_convexity(subproblem: Subproblem, best: Found) -> tuple[Floats, Floats]:
    """An r, and a bound on the policies from it on. Where that cannot be had, the bound is 0.

    With continuous demand, the cost and the share short are jointly convex in Q and r from the
    mode on (Zipkin, 1986), so the one minimum off the lattice is a bound.
    """
    demand, weights = subproblem.room.demand, Performance(*subproblem.weights)
    mode = np.maximum(demand.covered.mode(), subproblem.r_low)
    convex = ~demand.covered.discrete & (demand.sd > 0) & (weights.cycle_service == 0)
    convex &= (best.r >= mode) & np.isfinite(best.value) & np.isinf(subproblem.most_stock)
    if (stream := demand.stream) is not None:
        convex &= (stream.review_mean == 0) & (stream.withdrawal.mode() <= subproblem.q_low)
    if (weight := subproblem.room.stock_out_weight) is not None:
        convex &= weight == 0
    bound = np.zeros(len(subproblem))
    if len(rows := np.flatnonzero(convex)):
        zero = np.zeros(len(rows))
        relaxed = replace(subproblem.take(rows), order_step=zero, whole=zero > 0, r_low=mode[rows])
        bound[rows] = descend(relaxed, best.Q[rows], best.r[rows]).value * (1 - _NEWTON_ERROR)
    # A search that ends above its start has not found the minimum.
    convex &= bound <= best.value
    return np.where(convex, mode, -np.inf), np.where(convex, bound, 0)
