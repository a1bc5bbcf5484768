"""A stock room in which lumps of demand, reviews and deliveries follow each other in time.

It shares no code and no distribution with qrcore: lumps are lognormal, or of two sizes.
"""

from collections import deque
from typing import NamedTuple

import numpy as np


class Run(NamedTuple):
    fill_rate: float
    mean_stock: float
    orders_a_year: float
    stock: np.ndarray  # at evenly spaced moments
    before_deliveries: np.ndarray  # the net stock


def lumps(rng, a_day, variance_a_day, count, shape="lognormal"):
    """Days and sizes, with this mean and variance. A lump is 1 plus a mixed Poisson count."""
    ratio = variance_a_day / a_day
    # The mix has an SD of 0.8 of its mean, where geometric lumps have 1.
    extra = np.roots([1.64, 3 - ratio, 1 - ratio]).real.max() if ratio > 1 else 0.0
    if shape == "lognormal":
        mix = rng.lognormal(-np.log(1.64) / 2, np.log(1.64) ** 0.5, count)
    else:
        mix = rng.choice([0.2, 1.8], count)
    return np.cumsum(rng.exponential((1 + extra) / a_day, count)), 1 + rng.poisson(extra * mix)


def run(days, sizes, Q, r, lead_time, review=0, lost_sales=False, moments=500, warm_up=0.0):
    """Orders the least multiple of Q that lifts the position above r. Times are in days.

    The fill rate, the mean stock and the orders leave out the days of `warm_up`.
    """
    net = position = r + Q
    due, now, held, short, orders = deque(), 0.0, 0.0, 0.0, 0
    start, times, levels, lows = 0.0, [0.0], [net], []
    looks = np.arange(review, days[-1], review) if review else np.empty(0)
    when = np.concatenate([days, looks])
    order = np.argsort(when, kind="stable")
    for day, size in zip(
        when[order].tolist(), np.append(sizes, 0 * looks)[order].tolist(), strict=True
    ):
        while due and due[0][0] <= day:
            arrival, quantity = due.popleft()
            lows.append(net)
            held, now, net = held + max(net, 0) * (arrival - now), arrival, net + quantity
            times.append(now)
            levels.append(net)
        held, now = held + max(net, 0) * (day - now), day
        if day <= warm_up:
            start, held, short, orders = day, 0.0, -size + min(max(net, 0), size), 0
        missing = size - min(max(net, 0), size)
        taken = size - missing if lost_sales else size
        net, position, short = net - taken, position - taken, short + missing
        times.append(now)
        levels.append(net)
        if position <= r and (not review or not size):
            quantity = Q * ((r - position) // Q + 1)
            due.append((day + lead_time, quantity))
            position, orders = position + quantity, orders + 1
    seen = np.searchsorted(times, np.linspace(0.05 * now, now, moments), side="right") - 1
    stock = np.maximum(np.array(levels)[seen], 0)
    fill_rate, span = 1 - short / sizes[days > warm_up].sum(), now - start
    return Run(fill_rate, held / span, 365 * orders / span, stock, np.array(lows))
