"""The policy that a textbook gives, to compare ours with."""

import numpy as np

from qrcore.analysis import single_policy
from qrcore.arrays import Floats, round_up
from qrcore.inputs.problem import Inventory


def textbook_policy(inventory: Inventory, fill_rate: Floats) -> tuple[Floats, Floats, Floats]:
    """The EOQ, a normal reorder point for each row's fill rate, and the fill rate that it promises.

    It keeps to the same minimum orders, packs and whole units. Every row must be active.
    """
    Q = np.sqrt(
        2 * inventory.terms.order_cost * inventory.demand.annual / inventory.terms.holding_cost
    )
    step = np.where(inventory.terms.order_step > 0, inventory.terms.order_step, 1)
    Q = np.maximum(
        np.where(inventory.terms.order_step > 0, step * np.rint(Q / step), Q),
        inventory.terms.least_order,
    )
    r = single_policy.reorder_point(
        np.clip(fill_rate, 1e-6, 1 - 1e-12), inventory.demand.mean, inventory.demand.sd, Q
    )
    r = np.where(inventory.terms.whole, round_up(r), r)
    return Q, r, single_policy.fill_rate(Q, r, inventory.demand.mean, inventory.demand.sd)
