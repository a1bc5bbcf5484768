"""The best policy in whole units and packs, given the best of any size in any box."""

from collections.abc import Callable

import numpy as np

from qrcore.arrays import Floats, Indices, least_of_each, round_down, round_up
from qrcore.models.base import Box, Policy

Relaxation = Callable[[Indices, Box, Policy], Policy]


def best_on_lattice(
    relaxation: Relaxation, relaxed: Policy, prices: Floats, box: Box, order_step: Floats
) -> Policy:
    """Branch and bound for every component at once. The box's sides must be on the lattice."""
    best = relaxed.copy()
    best_value = np.full(len(best.Q), np.inf)
    owner = np.arange(len(best.Q))
    while True:
        value = prices @ relaxed.measures
        q_below, q_above = (way(relaxed.Q, order_step[owner]) for way in (round_down, round_up))
        y_below, y_above = (
            way(relaxed.y + box.shift, box.whole.astype(float)) - box.shift
            for way in (round_down, round_up)
        )
        split_q, split_y = q_below < q_above, y_below < y_above
        split_q &= ~split_y

        found = np.flatnonzero(~split_q & ~split_y & (value < best_value[owner]))
        found = found[least_of_each(owner[found], value[found])]
        best.put(owner[found], Policy(q_below, y_below, relaxed.measures).take(found))
        best_value[owner[found]] = value[found]

        open_boxes = np.flatnonzero(
            (split_q | split_y) & (value + 1e-13 * np.abs(value) < best_value[owner])
        )
        if not len(open_boxes):
            return best
        both = np.repeat(open_boxes, 2)
        upper = np.arange(len(both)) % 2 == 1
        split_q, split_y, box = split_q[both], split_y[both], box.take(both)
        box = Box(
            np.where(split_q & upper, q_above[both], box.q_low),
            np.where(split_q & ~upper, q_below[both], box.q_high),
            np.where(split_y & upper, y_above[both], box.y_low),
            np.where(split_y & ~upper, y_below[both], box.y_high),
            box.whole,
            box.shift,
        )
        owner = owner[both]
        relaxed = relaxation(owner, box, relaxed.take(both))
