"""The limits that rows share: what each row takes of them, and what is held in reserve."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from qrcore.arrays import Floats, Rows, dot, selector
from qrcore.distributions import selection
from qrcore.inputs.problem import NO_PARENT, Inventory
from qrcore.inputs.settings import Settings

# Each limit is named for the setting that asks for it.
BUDGET, SPACE, FILL_RATE = "budget", "space_limit", "overall_fill_rate"
# Beyond this range the cube of a normal loses its digits, or its fit.
_LEAST_SKEW, _MOST_SKEW = 1e-4, 1.0


class Usage(NamedTuple):
    """The figures of a policy that a limit can weigh. Each row model works them out its own way."""

    peak_stock: Floats  # just after a delivery
    mean_stock: Floats
    cycle_service: Floats
    share_short: Floats  # 1 − fill rate


@dataclass(frozen=True, eq=False)
class Limit(Rows):
    """The rows' weighted usage, summed, plus the reserve, may be at most `amount`."""

    name: str
    amount: float | None  # None where the use is only measured
    weights: dict[str, Floats]  # by field of `Usage`
    reserve: float = 0.0
    # In Lee and Lee's model: safety stock is r − μ, not s·z, which leaves out the family's shift.
    from_mean: bool = True

    def use(self, usage: Usage) -> Floats:
        """What each row takes."""
        first, *others = (weight * getattr(usage, kind) for kind, weight in self.weights.items())
        return sum(others, first)

    @property
    def per_unit(self) -> Floats:
        """What a unit of stock takes."""
        return self.weights.get("peak_stock", self.weights.get("mean_stock", np.array(0.0)))

    @property
    def room(self) -> float:
        """What the rows may use between them, allowing for rounding in the subtraction."""
        if self.amount is None:
            return np.inf
        return self.amount - self.reserve + 1e-15 * abs(self.reserve)


def limits(inventory: Inventory, settings: Settings) -> tuple[Limit, ...]:
    """The budget, which is measured even where there is none, and every other limit that is set."""
    others = (space(inventory, settings), fill_rate(inventory, settings))
    return (budget(inventory, settings), *(each for each in others if each.amount is not None))


def measure_of(name: str, among: Sequence[Limit]) -> int | None:
    """Where a limit stands among a policy's measures and their prices, after the cost."""
    return next((place for place, each in enumerate(among, 1) if each.name == name), None)


def budget(inventory: Inventory, settings: Settings) -> Limit:
    joint = settings.budget_risk == "joint"
    spread = (
        joint_spread(inventory)
        if joint
        else _norm(inventory, inventory.terms.unit_price * inventory.own_sd)
    )
    stock = "mean_stock" if settings.budget_basis == "average" else "peak_stock"
    weights = {stock: inventory.terms.unit_price, "cycle_service": inventory.terms.service_cost}
    z = float(ndtri(settings.confidence))
    if stock == "mean_stock" and (skew := skewness(inventory, spread)):
        z = 2 / skew * (1 - (1 - skew**2 / 36 - z * skew / 6) ** 3)
    return Limit(BUDGET, settings.budget, weights, z * spread, joint)


def space(inventory: Inventory, settings: Settings) -> Limit:
    return Limit(SPACE, settings.space_limit, {"peak_stock": inventory.terms.space})


def fill_rate(inventory: Inventory, settings: Settings) -> Limit:
    """The overall fill rate, as a limit on the units short a year, or on their value."""
    weight, amount = inventory.demand.annual, None
    if settings.fill_rate_weight == "value":
        weight = weight * inventory.terms.unit_price
    if settings.overall_fill_rate is not None:
        # A hair inside the target, so that rounding never leaves a plan short of it.
        allowed = (1 - settings.overall_fill_rate) * (1 - 1e-10)
        amount = allowed * float(weight[selector(inventory.active)].sum())
    return Limit(FILL_RATE, amount, {"share_short": weight})


def joint_spread(inventory: Inventory) -> float:
    """The SD of the money in stock, with each family's covariances."""
    at_risk = np.where(inventory.active, inventory.terms.unit_price * inventory.demand.sd, 0)
    common = at_risk * inventory.demand.correlation
    own = dot(at_risk, at_risk) - dot(common, common)
    # With no parent, a row's correlation is 0; bin 0 takes those rows.
    bins = np.bincount(inventory.terms.parent - NO_PARENT, common, minlength=len(inventory) + 1)
    pull = np.asarray(bins[1:], dtype=float)
    return float(np.sqrt(max(own + dot(pull, pull) + 2 * dot(pull, at_risk), 0)))


def skewness(inventory: Inventory, spread: float) -> float:
    """Of the value of lead-time demand, whose SD is `spread`; 0 where it is too slight to count.

    Stock is high when demand is low, and skewed demand has a short tail on that side. It is allowed
    for by Wilson and Hilferty's cube of a normal.
    """
    demand = inventory.demand
    rows = inventory.active & (demand.kind > selection.NORMAL) & (demand.mean > 0)
    if not spread or not rows.any():
        return 0.0
    price, variance = inventory.terms.unit_price[rows], demand.sd[rows] ** 2
    third = variance * (2 * variance / demand.mean[rows] - (demand.kind[rows] != selection.GAMMA))
    skew = dot((price / spread) ** 3, third)
    return min(skew, _MOST_SKEW) if skew > _LEAST_SKEW else 0.0


def chance_within(limit: float, expected: float, spread: float, skew: float = 0.0) -> float:
    if spread == 0:
        return float(expected <= limit * (1 + 1e-12))
    z = (limit - expected) / spread
    return float(ndtr(6 / skew * (1 - skew**2 / 36 - np.cbrt(1 - 0.5 * skew * z)) if skew else z))


def _norm(inventory: Inventory, values: Floats) -> float:
    values = values[selector(inventory.active)]
    return float(np.sqrt(dot(values, values)))
