"""The shared limits: what each component takes of them, and what is held in reserve."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from qrcore.arrays import Floats, dot, selector
from qrcore.inputs.problem import NO_PARENT, Inventory
from qrcore.inputs.settings import Settings


class Resource(NamedTuple):
    """Use is per_unit × (order_share × Q + safety stock), summed, plus the reserve."""

    per_unit: Floats
    order_share: float
    # Safety stock is r − μ; or else s·z, which leaves out the shift that the family gives r.
    from_mean: bool
    reserve: float
    limit: float | None

    @property
    def per_order(self) -> Floats:
        return self.per_unit if self.order_share == 1 else self.order_share * self.per_unit

    @property
    def room(self) -> float:
        """What the components may use between them, allowing for rounding in the subtraction."""
        return (
            np.inf if self.limit is None else self.limit - self.reserve + 1e-15 * abs(self.reserve)
        )


def resources(inventory: Inventory, settings: Settings) -> list[Resource]:
    """The budget, and space if it is limited."""
    shared = [budget(inventory, settings)]
    return shared if settings.space_limit is None else [*shared, space(inventory, settings)]


def budget(inventory: Inventory, settings: Settings) -> Resource:
    joint = settings.budget_risk == "joint"
    spread = (
        joint_spread(inventory)
        if joint
        else _norm(inventory, inventory.unit_price * inventory.own_sd)
    )
    share = 0.5 if settings.budget_basis == "average" else 1.0
    return Resource(
        inventory.unit_price,
        share,
        joint,
        float(ndtri(settings.confidence)) * spread,
        settings.budget,
    )


def space(inventory: Inventory, settings: Settings) -> Resource:
    return Resource(inventory.space, 1.0, True, 0.0, settings.space_limit)


def joint_spread(inventory: Inventory) -> float:
    """The SD of the money in stock, with each family's covariances."""
    at_risk = np.where(inventory.active, inventory.unit_price * inventory.sd, 0)
    common = at_risk * inventory.correlation
    own = dot(at_risk, at_risk) - dot(common, common)
    # With no parent, a row's correlation is 0; bin 0 takes those rows.
    bins = np.bincount(inventory.parent - NO_PARENT, common, minlength=len(inventory) + 1)
    pull = np.asarray(bins[1:], dtype=float)
    return float(np.sqrt(max(own + dot(pull, pull) + 2 * dot(pull, at_risk), 0)))


def chance_within(limit: float, expected: float, spread: float) -> float:
    if spread == 0:
        return float(expected <= limit * (1 + 1e-12))
    return float(ndtr((limit - expected) / spread))


def _norm(inventory: Inventory, values: Floats) -> float:
    values = values[selector(inventory.active)]
    return float(np.sqrt(dot(values, values)))
