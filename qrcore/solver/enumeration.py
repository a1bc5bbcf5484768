"""Closes the gap on a small table in whole units: reduced-cost fixing, then an exact knapsack.

A plan within some margin of the Lagrangian bound has each row within that margin of its own least
priced value, so it is enough to list those policies and to choose among them.
"""

from dataclasses import replace

import numpy as np

from qrcore.arrays import Floats, Indices, counting_within, least_of_each
from qrcore.models.base import Box, Policy
from qrcore.solver import knapsack, params
from qrcore.solver.lagrangian import Proof
from qrcore.solver.pool import Pool
from qrcore.solver.search import Search, Solution


def enumerate_plans(search: Search, box: Box, proof: Proof, proves: bool) -> float:
    """A higher bound for the box, if one can be had. The margin grows until it holds a plan."""
    reached, top = proof.bound, proof.dual.top
    gap = search.value - proof.bound
    if len(search.portfolio) > params.MOST_ROWS_TO_ENUMERATE:
        return reached
    if not np.isfinite(gap + proof.floors.sum()):
        return reached
    stop_at = search.work + params.ENUMERATION_SHARE * search.ration
    few = [each for each in params.MARGINS if _likely_count(search, top, each * gap) < params.FEW]
    for share in params.MARGINS[max(len(few) - 1, 0) :]:
        ceiling = min(proof.bound + share * gap, search.value)
        if _likely_count(search, top, ceiling - proof.bound) > params.WORTH_LISTING:
            break
        pool = _policies_within(search, box, proof, ceiling - proof.bound, proves, stop_at)
        if pool is None or not knapsack.offer_best(
            search, top.prices, top.policy, pool, ceiling, params.EXACT_BEAM
        ):
            break
        reached = min(ceiling, search.value)
        if search.value <= ceiling:
            break
    return reached


def _likely_count(search: Search, top: Solution, margin: float) -> float:
    """Of the policies within a margin. A row's value rises as a square at first, then linearly."""
    Q, y = top.policy.Q, np.abs(top.policy.y)
    share = margin / (np.abs(top.prices @ top.policy.measures) + params.TINY)
    orders = (np.sqrt(share) + share) * Q / search.portfolio.order_step
    return float((1 + orders) @ (1 + np.sqrt(share) * y + share * (Q + y)))


def _policies_within(
    search: Search, box: Box, proof: Proof, margin: float, proves: bool, stop_at: float
) -> Pool | None:
    """Every policy priced within `margin` of its row's floor, or None if they are too many."""
    portfolio, (prices, best, _) = search.portfolio, proof.dual.top
    ceiling = proof.floors + margin + params.SUM_ROUNDING * np.abs(proof.floors)
    step, owner = portfolio.order_step, np.arange(len(portfolio))
    while True:
        one_will_do = portfolio.take(owner).unstocked(box.y_high)
        box = replace(box, q_high=np.where(one_will_do, box.q_low, box.q_high))
        orders = np.rint((box.q_high - box.q_low) / step[owner]) + 1
        levels = np.rint(box.y_high - box.y_low) + 1
        if (small := orders * levels <= params.SMALL_BOX).all():
            break
        if len(owner) > params.MOST_BOXES or search.work > stop_at or search.is_overdrawn():
            return None
        parent, box = _cut(box, step[owner], best, orders, levels)
        owner, best, live = owner[parent], best.take(parent), small[parent]
        cut = np.flatnonzero(~live)
        part, pieces = portfolio.take(owner[cut]), box.take(cut)
        search.spend(part.seconds(pieces))
        found = part.best(prices, pieces, None)
        best.put(cut, found)
        above = prices @ found.measures - ceiling[owner[cut]]
        live[cut] = above <= 0
        if proves and not part.exact and len(out := np.flatnonzero(above > 0)):
            # A piece is dropped only on a proof, which may be as loose as the piece is bad.
            part, pieces = part.take(out), pieces.take(out)
            search.spend(part.seconds_to_certify(pieces))
            tolerance = params.LOOSE_PROOF * np.where(np.isinf(above[out]), margin, above[out])
            floors, _ = part.certified(prices, pieces, found.take(out), tolerance)
            live[cut[out]] = floors <= ceiling[owner[cut[out]]]
        owner, box, best = owner[live], box.take(live), best.take(live)
    if orders @ levels > params.MOST_POLICIES:
        return None
    parent, place = counting_within((orders * levels).astype(np.intp))
    order, level = np.divmod(place, levels[parent])
    owner = owner[parent]
    Q = (np.rint(box.q_low[parent] / step[owner]) + order) * step[owner]
    part = portfolio.take(owner)
    search.spend(params.MEASURING * part.seconds(box.take(parent)))
    options = part.policy(Q, box.y_low[parent] + level)
    value = prices @ options.measures
    kept = value <= ceiling[owner]
    kept[least_of_each(owner, value)] = True
    kept &= np.isfinite(value)
    if len(np.unique(owner[kept])) < len(portfolio):
        return None
    return Pool(owner, options).take(kept).joined(Pool.of(proof.dual.top.policy))


def _cut(
    box: Box, step: Floats, best: Policy, orders: Floats, levels: Floats
) -> tuple[Indices, Box]:
    """Cut each large box into a grid. A side that reaches far past its best is cut in two."""
    small, endless = orders * levels <= params.SMALL_BOX, np.isinf(orders)
    across = np.where(small, 1, np.where(endless, 2, np.minimum(orders, params.PIECES))).astype(
        np.intp
    )
    near = np.rint(params.FAR * (best.y - box.y_low + best.Q))
    tall = levels > params.PIECES * np.maximum(near, 1)
    down = np.where(small, 1, np.where(tall, 2, np.minimum(levels, params.PIECES))).astype(np.intp)
    levels = np.where(tall, 2 * np.maximum(near, 1), levels)
    orders = np.where(endless, 2 * np.rint(params.FAR * best.Q / step), orders)
    parent, place = counting_within(across * down)
    column, row = np.divmod(place, down[parent])
    box, step = box.take(parent), step[parent]
    q_edges = [
        box.q_low + step * ((column + side) * orders[parent] // across[parent]) for side in (0, 1)
    ]
    y_edges = [box.y_low + (row + side) * levels[parent] // down[parent] for side in (0, 1)]
    q_high = np.where(column + 1 == across[parent], box.q_high, q_edges[1] - step)
    y_high = np.where(row + 1 == down[parent], box.y_high, y_edges[1] - 1)
    return parent, replace(
        box,
        q_low=q_edges[0],
        q_high=q_high,
        y_low=y_edges[0],
        y_high=np.maximum(y_high, y_edges[0]),
    )
