"""The best policy in whole units and packs, given the best of any size in any box."""

from collections.abc import Callable

import numpy as np

from qrcore.arrays import Floats, Indices, least_of_each
from qrcore.models.base import Box, Policy, round_down, round_up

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
        stepped = order_step[owner] > 0
        step = np.where(stepped, order_step[owner], 1)
        q_below, q_above = (step * way(relaxed.Q / step) for way in (round_down, round_up))
        y_below, y_above = (
            way(relaxed.y + box.shift) - box.shift for way in (round_down, round_up)
        )
        split_q = stepped & (q_below < q_above)
        split_y = y_below < y_above
        split_q &= ~split_y

        found = np.flatnonzero(~split_q & ~split_y & (value < best_value[owner]))
        found = found[least_of_each(owner[found], value[found])]
        Q = np.where(stepped, q_below, relaxed.Q)
        y = np.where(np.isnan(box.shift), relaxed.y, y_below)
        best.put(owner[found], Policy(Q, y, relaxed.measures).take(found))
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
            box.shift,
        )
        owner = owner[both]
        relaxed = relaxation(owner, box, relaxed.take(both))
