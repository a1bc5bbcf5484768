"""Components costed by the paper's equation (1): normal demand and a price on shortages."""

from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats
from qrcore.distributions import standard_normal
from qrcore.models.base import COST, Box, Policy, RowModel
from qrcore.models.constraints import Usage
from qrcore.models.lee_lee.lattice import best_on_lattice
from qrcore.models.lee_lee.safety_factor import Normal, PricedCost


def yearly_costs(
    A: Floats, D: Floats, h: Floats, p: Floats, Q: Floats, safety: Floats, short: Floats
) -> tuple[Floats, Floats, Floats]:
    """Ordering, holding and shortage in (1), given s·z and the units short a cycle, s·L(z)."""
    cycles = D / Q
    return A * cycles, h * (0.5 * Q + safety), p * short * cycles


@dataclass(frozen=True, eq=False)
class PaperModel(RowModel):
    own_sd: Floats  # s
    # Where s = 0, z is this whatever y is.
    least_z: Floats
    # Limits × rows: what a unit of y − μ takes of each, the shifts of its family included.
    per_safety: Floats
    last_step: float

    def best(self, prices: Floats, box: Box, near: Policy | None) -> Policy:
        relaxed = self._best_of_any_size(prices, box, near)
        if self._is_continuous(box):
            return relaxed
        return best_on_lattice(
            lambda rows, part, near: self.take(rows)._best_of_any_size(prices, part, near),
            relaxed,
            prices,
            box,
            self.order_step,
        )

    def measures(self, Q: Floats, y: Floats) -> Floats:
        return self._measures(Q, y, Normal.at(self._z(y)))

    def least_use(self, box: Box) -> Floats:
        """The total measures at the box's lowest corner, without a cost, as Q may be 0 there."""
        z = self._z(box.y_low)
        service = 1 - standard_normal.tail(z) if z.any() else np.array(0.5)
        return self._with_use(np.nan, box.q_low, box.y_low, service).sum(axis=1)

    def seconds(self, box: Box) -> float:
        return (3e-4 + 2e-7 * len(self.mean)) * (1 if self._is_continuous(box) else 12)

    def _is_continuous(self, box: Box) -> bool:
        return not self.order_step.any() and not box.whole.any()

    def _z(self, y: Floats) -> Floats:
        if self.own_sd.all():
            return (y - self.mean) / self.own_sd
        varies = self.own_sd > 0
        return np.where(varies, (y - self.mean) / np.where(varies, self.own_sd, 1), self.least_z)

    def _best_of_any_size(self, prices: Floats, box: Box, near: Policy | None) -> Policy:
        on_order, on_safety, on_service = self._unit_charges(prices)
        s, D, h = self.own_sd, prices[COST] * self.demand, prices[COST] * self.holding_cost
        cost = PricedCost(
            a=self.order_cost * D,
            b=self.shortage_cost * s * D,
            c=(h + on_safety) * s,
            e=0.5 * h + on_order,
            k=on_service,
            q_low=box.q_low,
            q_high=box.q_high,
            z_low=self._z(box.y_low),
            z_high=self._z(box.y_high),
        )
        point = cost.minimum(None if near is None else self._z(near.y), self.last_step)
        Q = cost.order_quantity(point.L)
        y = np.minimum(self.mean + s * point.z, box.y_high)
        y = np.where(point.z <= cost.z_low, box.y_low, y)
        return Policy(Q, y, self._measures(Q, y, point))

    def _measures(self, Q: Floats, y: Floats, point: Normal) -> Floats:
        ordering, holding, shortage = yearly_costs(
            self.order_cost,
            self.demand,
            self.holding_cost,
            self.shortage_cost,
            Q,
            y - self.mean,
            self.own_sd * point.L,
        )
        return self._with_use(ordering + holding + shortage, Q, y, 1 - point.G)

    def _unit_charges(self, prices: Floats) -> tuple[Floats, Floats, Floats]:
        """What the limits charge for a unit of Q, of y and of Φ(z)."""
        charges = self.charges(prices)
        on_safety = np.einsum("i,ij", prices[COST + 1 :], self.per_safety)
        return charges.peak_stock + 0.5 * charges.mean_stock, on_safety, charges.cycle_service

    def _with_use(self, cost: Floats | float, Q: Floats, y: Floats, service: Floats) -> Floats:
        """The cost, and below it the use of each limit, as in (4)."""
        measures = np.empty((1 + len(self.limits), len(Q)))
        measures[COST] = cost
        np.multiply(self.per_safety, y - self.mean, out=measures[COST + 1 :])
        of_order = Usage(Q, 0.5 * Q, service, np.array(np.nan))
        for use, limit in zip(measures[COST + 1 :], self.limits, strict=True):
            use += limit.use(of_order)
        return measures
