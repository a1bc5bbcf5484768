"""Checks plans with lost sales by simulation, where their formula is weakest.

A stock-out puts the stock position back to the same point each time. With steady demand and a
review period, orders then fall into step with the review, and service swings either side of the
formula as Q grows. Such a row is given the cheapest Q nearby at which the formula holds.
"""

from dataclasses import replace

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, blocks, round_down, round_nearest
from qrcore.errors import InfeasibleError, Message, add_note, counted
from qrcore.inputs.problem import Inventory, Problem
from qrcore.models.evaluation import evaluate_policy
from qrcore.models.long_run.protection_demand import ProtectionDemand
from qrcore.models.long_run.service import StockRoom
from qrcore.models.long_run.targets import least_with
from qrcore.plan import Plan
from qrcore.simulation.playback import order_size
from qrcore.solver.remarks import with_remarks
from qrcore.solver.solve import solve_optimal, status_for

# Orders keep step only while demand over L + R is known to within this share of a review's demand,
# its level to within this share, and Q and the lead time are no more than this many reviews.
_STEADY, _KNOWN_LEVEL, _MOST_REVIEWS = 0.65, 0.05, 8
# Below this share of a review's demand, Q only rounds an order up to the maximum.
_ORDER_UP_TO = 0.1
# Below these fill rates stock is hardly held; above them, it hardly runs out.
_FILL_RATES = 0.7, 0.999
# The formula holds where simulated fill rate and stock are this near it.
_FILL_RATE_ERROR, _STOCK_ERROR = 0.012, 0.05
# The other orders that are tried, as shifts of Q in reviews' demand; and the smallest order.
_SHIFTS = np.array([-0.6, -0.45, -0.3, -0.2, -0.12, -0.06, 0.06, 0.12, 0.2, 0.3, 0.45, 0.6])
_RUNS, _WARM_UP, _REVIEWS, _ROWS_AT_ONCE = 48, 40, 160, 128


def checked(problem: Problem, plan: Plan) -> Plan:
    """The plan, solved again if any Q must change. The first bound stands, as it holds for all."""
    if not problem.settings.lost_sales:
        return plan
    inventory = problem.inventory
    rows = np.flatnonzero(_may_keep_step(inventory, plan))
    rows = rows[_error(inventory.take(rows), plan.order_quantity[rows], plan.minimum[rows]) > 1]
    if not len(rows):
        return plan
    fixed = np.full(len(inventory), np.nan)
    fixed[rows] = _cheapest_that_holds(inventory.take(rows), plan, rows)
    terms = replace(inventory.terms, fixed_order=fixed)
    try:
        second = solve_optimal(replace(problem, inventory=replace(inventory, terms=terms)))
    except InfeasibleError:
        return _with_warning(plan, rows)
    Q, r, notes = second.order_quantity, second.reorder_point, second.note.copy()
    add_note(
        notes,
        ~np.isnan(fixed),
        "Q was checked by simulation: a slightly cheaper one would fall into step with the "
        "review, and not give the service shown.",
    )
    assert plan.lower_bound is not None
    gap = max(second.cost_without_purchases - (plan.lower_bound - plan.purchase_cost), 0)
    second = replace(
        second,
        status=status_for(gap, second.cost_without_purchases),
        lower_bound=second.total_cost - gap,
        least_budget=plan.least_budget,
        note=notes,
        messages=evaluate_policy(problem, Q, r).messages,
    )
    rows = rows[Q[rows] > 0]
    return _with_warning(
        with_remarks(second), rows[_error(inventory.take(rows), Q[rows], r[rows]) > 1.5]
    )


def _may_keep_step(inventory: Inventory, plan: Plan) -> Mask:
    demand, Q = inventory.demand, plan.order_quantity
    review = demand.review_mean
    return (
        inventory.active
        & (demand.moments_through_review()[1] < _STEADY * review)
        & (demand.level_variance < _KNOWN_LEVEL**2)
        & (np.maximum(Q, demand.mean) < _MOST_REVIEWS * review)
        & (_ORDER_UP_TO * review < Q)
        & (np.clip(plan.fill_rate, *_FILL_RATES) == plan.fill_rate)
    )


def _cheapest_that_holds(part: Inventory, plan: Plan, rows: Indices) -> Floats:
    """Of orders near the plan's, each with the r for the same service; else the least in error."""
    terms, count = part.terms, len(_SHIFTS) + 1
    Q = plan.order_quantity[rows] + _SHIFTS[:, np.newaxis] * part.demand.review_mean
    Q = np.vstack([round_nearest(Q, terms.order_step), terms.least_order])
    Q = np.clip(Q, terms.least_order, round_down(terms.most_stock, terms.order_step))
    owner = np.tile(np.arange(len(rows)), count)
    every, Q = part.take(owner), Q.ravel()
    terms, room = every.terms, StockRoom(ProtectionDemand.of(every.demand), True)
    wanted = np.where(terms.fill_target > 0, terms.fill_target, plan.fill_rate[rows][owner])
    r = least_with(
        lambda r: room.performance(Q, r).share_short <= 1 - wanted,
        np.zeros(len(Q)),
        room.demand.ceiling(),
        terms.whole.astype(float),
    )
    figures = room.performance(Q, r)
    cost = terms.order_cost * every.demand.pace * figures.orders
    cost += (terms.holding_cost + plan.shadow_price * terms.unit_price) * figures.on_hand
    error = np.where(Q + r <= terms.most_stock, _error(every, Q, r), np.inf).reshape(count, -1)
    holds = error <= np.maximum(error.min(axis=0), 1)
    best = np.where(holds, cost.reshape(count, -1), np.inf).argmin(axis=0)
    return Q.reshape(count, -1)[best, np.arange(len(rows))]


def _error(part: Inventory, Q: Floats, r: Floats) -> Floats:
    """How far the simulation is from the formula, as a multiple of what is allowed."""
    error = np.empty(len(Q))
    for block in blocks(len(Q), _ROWS_AT_ONCE):
        some = part.take(block)
        formula = StockRoom(ProtectionDemand.of(some.demand), True).performance(Q[block], r[block])
        share_short, on_hand = _simulated(some, Q[block], r[block])
        error[block] = np.maximum(
            np.abs(share_short - formula.share_short) / _FILL_RATE_ERROR,
            np.abs(on_hand / formula.on_hand - 1) / _STOCK_ERROR,
        )
    return error


def _simulated(part: Inventory, Q: Floats, r: Floats) -> tuple[Floats, Floats]:
    """The share lost and the mean stock. Every row meets the same random numbers.

    A review's demand is gamma, by Wilson and Hilferty's cube of a normal. A Brownian bridge splits
    it at the moment when a delivery is due.
    """
    demand, generator = part.demand, np.random.default_rng(0)
    level = 1 + np.sqrt(demand.level_variance) * np.linspace(-1.7, 1.7, _RUNS)[:, np.newaxis]
    mean, skew = demand.review_mean * level, demand.lump / (9 * demand.review_mean)
    lag, before = np.divmod(demand.mean / demand.review_mean + 1e-9, 1)
    bridge = np.sqrt(demand.lump * demand.review_mean * before * (1 - before))
    step = demand.counted.astype(float)
    position = round_nearest(r + Q * generator.random((_RUNS, 1)), step)
    on_hand, totals = position.copy(), np.zeros((3, _RUNS, len(Q)))
    due, rows = np.zeros((_MOST_REVIEWS + 1, len(Q), _RUNS)), np.arange(len(Q))
    for review, (z, split) in enumerate(generator.normal(size=(_WARM_UP + _REVIEWS, 2, _RUNS, 1))):
        order = order_size(position, Q, r)
        due[(review + lag.astype(np.intp)) % len(due), rows] = order.T
        position += order
        asked = mean * np.maximum(1 - skew + np.sqrt(skew) * z, 0) ** 3
        early = np.clip(before * asked + bridge * split, 0, asked)
        parts = np.array([early, asked - early])
        parts = np.where(demand.counted, np.floor(parts + generator.random((2, _RUNS, 1))), parts)
        for taken, time, arrival in zip(
            parts, (before, 1 - before), (0, due[review % len(due)].T), strict=True
        ):
            on_hand += arrival
            sold = np.minimum(taken, on_hand)
            if review >= _WARM_UP:
                lasts = np.divide(sold, taken, out=np.ones_like(sold), where=taken > 0)
                totals += taken, taken - sold, time * lasts * (on_hand - 0.5 * sold)
            on_hand -= sold
            position -= sold
    asked, lost, held = totals.mean(axis=1)
    return lost / asked, held / _REVIEWS


def _with_warning(plan: Plan, rows: Indices) -> Plan:
    if not len(rows):
        return plan
    text = (
        f"For {counted(len(rows))} with steady demand, orders fall into step with the review when "
        "sales are lost. Their fill rate may be several points off, and their stock a quarter. "
        "A shorter Review period or a higher target avoids it."
    )
    message = Message("warning", text, "lost_sales", int(rows[0]))
    return replace(plan, messages=[*plan.messages, message])
