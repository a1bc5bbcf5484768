"""Spends what rounding has left, where every Q and r is whole; on a small table, exactly."""

from dataclasses import replace

import numpy as np

from qrcore.arrays import Floats, Indices, counting_within, least_of_each
from qrcore.models.base import COST, Box, Policy
from qrcore.solver import knapsack
from qrcore.solver.incumbent import Goal, Search
from qrcore.solver.primal_recovery import Recovered, spread
from qrcore.solver.secant import Dual

_CORE_ROWS, _CORE_FRACTIONAL = 120, 60
_MOST_ROWS_TO_PROVE = 60
_MOST_BOXES, _SMALL_BOX, _PIECES = 1_500, 144, 4


def try_neighbours(search: Search, box: Box, dual: Dual, recovered: Recovered) -> None:
    """Let the components that mind least move by a step, or to another solution's policy."""
    portfolio, prices, base = search.portfolio, dual.top.prices, recovered.policy
    reach = (-2, -1, 0, 1, 2) if len(portfolio) <= _CORE_ROWS else (-1, 0, 1)
    moves = np.array([(q, y) for q in reach for y in reach]).T[:, :, np.newaxis]
    Q = np.clip(base.Q + moves[0] * portfolio.column("order_step"), box.q_low, box.q_high)
    y = np.clip(base.y + moves[1], box.y_low, box.y_high)
    Q = np.vstack([Q, *(solution.policy.Q for solution in dual.mix)]).T
    y = np.vstack([y, *(solution.policy.y for solution in dual.mix)]).T
    owner = np.repeat(np.arange(len(portfolio)), Q.shape[1])
    options = portfolio.take(owner).policy(Q.ravel(), y.ravel())
    search.seconds += 0.1 * portfolio.seconds(box)

    usable = np.isfinite(options.measures[COST])
    change = np.where(usable, options.measures - base.measures[:, owner], 0)
    worth = np.abs(prices - search.goal.weights) @ np.abs(change)
    reluctance = np.where(worth > 0, prices @ change, np.inf) / np.where(worth > 0, worth, 1)
    reluctance = reluctance.reshape(Q.shape).min(axis=1)
    reluctance[recovered.fractional] = np.inf
    # Of many that jump, the choice needs the largest, and some of every size below.
    fractional = recovered.fractional[
        np.argsort(-spread(search, dual, recovered.fractional), kind="stable")
    ]
    core = np.zeros(len(portfolio), dtype=bool)
    core[np.argsort(reluctance, kind="stable")[:_CORE_ROWS]] = True
    if len(fractional):
        core[fractional[np.geomspace(1, len(fractional), _CORE_FRACTIONAL).astype(np.intp) - 1]] = (
            True
        )
        core[fractional[: _CORE_FRACTIONAL // 4]] = True
    usable &= core[owner]
    _choose(
        search, prices, base, owner[usable], options.take(usable), search.value, knapsack.NARROW
    )


def prove(search: Search, box: Box, dual: Dual) -> float:
    """A lower bound for the box from weighing every plan near the Lagrangian one, best included.

    A plan within some margin of the bound has each component within that margin of its own best,
    so it is enough to list those policies. The margin grows until it holds a plan.
    """
    if len(search.portfolio) > _MOST_ROWS_TO_PROVE or not np.isfinite(search.value):
        return dual.bound
    proved, whole_gap = dual.bound, search.value - dual.bound
    for share in (0.1, 0.35, 1) if whole_gap > 3e-3 * abs(dual.bound) else (1,):
        ceiling = min(dual.bound + share * whole_gap, search.value)
        listed = _policies_within(search, box, dual, ceiling - dual.bound)
        if listed is None or not _choose(
            search, dual.top.prices, dual.top.policy, *listed, ceiling, knapsack.WIDE
        ):
            break
        proved = min(ceiling, search.value)
        if search.value <= ceiling:
            break
    return proved


def _choose(
    search: Search,
    prices: Floats,
    base: Policy,
    owner: Indices,
    options: Policy,
    to_beat: float,
    width: int,
) -> bool:
    """Offer the best choice among the options, other rows as in `base`. True if surely the best."""
    goal = search.goal
    others = np.delete(base.measures, owner, axis=1).sum(axis=1)
    choice = knapsack.choose(
        Goal(goal.weights, goal.limits - others),
        prices,
        owner,
        options.measures,
        to_beat - goal.weights @ others,
        width,
    )
    search.seconds += choice.seconds
    if choice.options is not None:
        policy = base.copy()
        policy.put(owner[choice.options], options.take(choice.options))
        search.offer(prices, policy)
    return choice.complete


def _policies_within(
    search: Search, box: Box, dual: Dual, margin: float
) -> tuple[Indices, Policy] | None:
    """Every policy priced within `margin` of its component's best, or None if they are too many."""
    portfolio, prices = search.portfolio, dual.top.prices
    best_value = prices @ dual.top.policy.measures
    ceiling = best_value + margin + 1e-12 * np.abs(best_value)
    step = portfolio.column("order_step")
    owner, best = np.arange(len(portfolio)), dual.top.policy
    while True:
        orders = np.rint((box.q_high - box.q_low) / step[owner]) + 1
        levels = np.rint(box.y_high - box.y_low) + 1
        if (orders * levels <= _SMALL_BOX).all():
            break
        parent, box = _cut(box, step[owner], best.Q, orders, levels)
        owner, part = owner[parent], portfolio.take(owner[parent])
        search.seconds += part.seconds(box)
        best = part.best(prices, box, None)
        live = prices @ best.measures <= ceiling[owner]
        owner, box, best = owner[live], box.take(live), best.take(live)
        if len(owner) > _MOST_BOXES:
            return None
    parent, place = counting_within((orders * levels).astype(np.intp))
    order, level = np.divmod(place, levels[parent])
    owner = owner[parent]
    Q = (np.rint(box.q_low[parent] / step[owner]) + order) * step[owner]
    options = portfolio.take(owner).policy(Q, box.y_low[parent] + level)
    value = prices @ options.measures
    kept = value <= ceiling[owner]
    kept[least_of_each(owner, value)] = True
    if len(np.unique(owner)) < len(portfolio):
        return None
    return owner[kept], options.take(kept)


def _cut(
    box: Box, step: Floats, best_Q: Floats, orders: Floats, levels: Floats
) -> tuple[Indices, Box]:
    """Cut each large box into a grid. One with no top is cut into a finite part and the rest."""
    small, endless = orders * levels <= _SMALL_BOX, np.isinf(orders)
    across = np.where(small, 1, np.where(endless, 2, np.minimum(orders, _PIECES))).astype(np.intp)
    down = np.where(small, 1, np.minimum(levels, _PIECES)).astype(np.intp)
    orders = np.where(endless, 2 * np.rint(3 * best_Q / step), orders)
    parent, place = counting_within(across * down)
    column, row = np.divmod(place, down[parent])
    box, step = box.take(parent), step[parent]
    q_edges = [
        box.q_low + step * ((column + side) * orders[parent] // across[parent]) for side in (0, 1)
    ]
    y_edges = [box.y_low + (row + side) * levels[parent] // down[parent] for side in (0, 1)]
    q_high = np.where(column + 1 == across[parent], box.q_high, q_edges[1] - step)
    return parent, replace(
        box,
        q_low=q_edges[0],
        q_high=q_high,
        y_low=y_edges[0],
        y_high=np.maximum(y_edges[1] - 1, y_edges[0]),
    )
