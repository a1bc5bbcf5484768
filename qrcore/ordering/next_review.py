"""Today's orders for the rows that follow the myopic policy."""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, counting_within, round_down
from qrcore.errors import Message, counted
from qrcore.inputs.problem import Problem
from qrcore.ordering import myopic
from qrcore.ordering.projection import Requirements
from qrcore.ordering.stock import Balance
from qrcore.ordering.tuning.orders import tune_orders
from qrcore.plan import Plan, Tuning


class NextReview(NamedTuple):
    rows: Mask
    # For each of those rows:
    quantity: Floats
    left: Floats  # the mean stock when an order placed today arrives
    demand: Floats  # over the review period that follows
    messages: list[Message]
    tuning: Tuning | None = None


def next_review(
    problem: Problem,
    plan: Plan,
    chosen: Mask,
    stock: Balance,
    demand: Requirements,
    position: Floats,
) -> NextReview:
    """As the myopic order is an upper bound on the best one, the plan's Maximum caps it too.

    That cap is lifted where the past has set the shortage cost, unless it serves a limit.
    """
    rows = np.flatnonzero(chosen)
    if not len(rows):
        none = np.empty(0)
        return NextReview(chosen, none, none, none, [])
    part, demand, position = problem.inventory.take(rows), demand.take(rows), position[rows]
    terms, shortage_cost = part.terms, problem.inventory.terms.shortage_cost
    if problem.tuning:
        shortage_cost = shortage_cost / np.where(problem.tuning.rows, problem.tuning.factor, 1)
    ceiling, text = plan.maximum[rows], ""
    if tuning := tune_orders(problem, chosen, shortage_cost):
        shortage_cost = shortage_cost * np.where(tuning.rows, tuning.factor, 1)
        if not plan.shadow_price and not plan.space_shadow_price:
            free = tuning.rows[rows] & (stock.net[rows] <= ceiling)
            ceiling = np.where(free, terms.most_stock, ceiling)
        text = (
            f" The orders for {counted(tuning.rows)} were tuned on your own past: they take the "
            f"Shortage cost {tuning.factor:.2f} times, which cost {tuning.saving:.1%} less over "
            f"the last {counted(tuning.periods, 'period')}. The plan's costs and bound are those "
            "of Minimum and Maximum, and leave this adjustment out."
        )

    supply, until = _deliveries(stock, rows, terms.lead_time)
    totals = np.array([demand.by(days) for days in (*until, terms.lead_time + terms.review_period)])
    *before, during = np.diff(totals, axis=0, prepend=0)
    level, sold = myopic.needed_supply(
        supply,
        np.array(before),
        during,
        myopic.Spread(part.demand.lump, part.demand.level_variance, part.demand.counted),
        myopic.critical_fractile(terms, shortage_cost[rows]),
    )
    room = round_down(ceiling - position, terms.order_step)
    quantity = np.minimum(myopic.in_lots(level - position, terms), room)
    text = (
        f"With lost sales and no order cost, {counted(chosen)} can be ordered at every review. "
        "Each order is sized for the review period after it arrives, from the stock likely to be "
        f"left by then, so it may differ from Maximum less the stock position.{text}"
    )
    return NextReview(
        chosen,
        np.where(quantity >= terms.least_order, quantity, 0),
        np.maximum(supply[-1] - sold, 0),
        during,
        [Message("note", text, "lost_sales")],
        tuning,
    )


def _deliveries(stock: Balance, rows: Indices, lead_time: Floats) -> tuple[Floats, Floats]:
    """Pieces × rows: all the stock that has come by each piece of the lead time, and its end."""
    receipts, place = stock.receipts, np.full(len(stock.net), -1)
    place[rows] = np.arange(len(rows))
    column = place[receipts.row]
    kept = (column >= 0) & (receipts.day <= np.ceil(lead_time[column]))
    column = column[kept]
    counts = np.bincount(column, minlength=len(rows))
    turn = counting_within(counts)[1]
    come, until = np.zeros((counts.max() + 1, len(rows))), np.tile(lead_time, (counts.max() + 1, 1))
    come[turn + 1, column] = receipts.quantity[kept]
    until[turn, column] = np.minimum(receipts.day[kept], lead_time[column])
    return np.maximum(stock.net[rows] + np.cumsum(come, axis=0), 0), until
