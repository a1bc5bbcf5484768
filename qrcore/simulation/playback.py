"""Plays a policy against a history of demand, period by period, for all components at once."""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, round_down, round_up


class Played(NamedTuple):
    """Totals for each component over the periods scored."""

    demand: Floats
    short: Floats
    on_hand: Floats  # the average at the end of a period
    orders: Floats


def order_size(position: Floats, Q: Floats, r: Floats) -> Floats:
    """The least multiple of Q that lifts the stock position above r; nothing where Q is 0."""
    return Q * np.maximum(round_down((r - position) / np.where(Q > 0, Q, np.inf)) + 1, 0)


def periods_to_plan_on(periods: int) -> int:
    """The first two thirds."""
    return 2 * periods // 3


def play(demand: Floats, lead_time: Floats, Q: Floats, r: Floats, first_scored: int) -> Played:
    """`demand` is periods × components; a period with no record has no demand.

    Stock starts at r + Q. An order placed in period t can be used from t + ⌈lead time⌉ + 1.
    """
    periods, count = demand.shape
    demand = np.nan_to_num(demand)
    delay = np.minimum(round_up(lead_time), periods).astype(np.intp) + 1
    due = np.zeros((periods + 1, count))
    everyone, lot = np.arange(count), np.where(Q > 0, Q, np.inf)
    net, position = r + Q, r + Q
    short, on_hand, orders = np.zeros((3, count))
    for period, wanted in enumerate(demand):
        net = net + due[period]
        missing = wanted - np.clip(net, 0, wanted)
        net, position = net - wanted, position - wanted
        ordered = Q * np.maximum(round_down((r - position) / lot) + 1, 0)
        due[np.minimum(period + delay, periods), everyone] += ordered
        position = position + ordered
        if period >= first_scored:
            short += missing
            on_hand += np.maximum(net, 0)
            orders += ordered > 0
    return Played(
        demand[first_scored:].sum(axis=0), short, on_hand / (periods - first_scored), orders
    )
