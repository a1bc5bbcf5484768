"""Components costed by the paper's equation (1): normal demand and a price on shortages."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, blocks, dot
from qrcore.distributions import standard_normal
from qrcore.inputs.problem import Inventory
from qrcore.inputs.settings import Settings
from qrcore.models.base import COST, Box, Costs, Policy, RowModel
from qrcore.models.constraints import Limit, Usage
from qrcore.models.lee_lee.lattice import best_on_lattice
from qrcore.models.lee_lee.safety_factor import Normal, PricedCost
from qrcore.models.long_run.service import Performance

_HIGHEST_Z = 12


def yearly_costs(
    A: Floats, D: Floats, h: Floats, p: Floats, Q: Floats, safety: Floats, short: Floats
) -> tuple[Floats, Floats, Floats]:
    """Ordering, holding and shortage in (1), given s·z and the units short a cycle, s·L(z)."""
    cycles = D / Q
    return A * cycles, h * (0.5 * Q + safety), p * short * cycles


def stock_counted(inventory: Inventory, limit: Limit, Q: Floats, r: Floats) -> Floats:
    """The units of each row that a limit counts, as in (4). They take backorders as negative."""
    safety = r - inventory.demand.mean - (0 if limit.from_mean else inventory.shift(r))
    return (0.5 * Q if "mean_stock" in limit.weights else Q) + safety


@dataclass(frozen=True, eq=False)
class PaperModel(RowModel):
    exact = True

    own_sd: Floats  # s
    # Where s = 0, z is this whatever y is.
    least_z: Floats
    # Limits × rows: what a unit of y − μ takes of each, the shifts of its family included.
    per_safety: Floats
    last_step: float

    @classmethod
    def of(
        cls,
        inventory: Inventory,
        rows: Indices | slice,
        limits: tuple[Limit, ...],
        settings: Settings,
    ) -> Self:
        terms, count = inventory.terms, len(inventory)
        per_safety = [_per_safety(inventory, each)[rows] for each in limits]
        return cls(
            order_cost=terms.order_cost[rows],
            demand=inventory.demand.pace[rows],
            holding_cost=terms.holding_cost[rows],
            shortage_cost=terms.shortage_cost[rows],
            mean=inventory.demand.mean[rows],
            order_step=terms.order_step[rows],
            limits=tuple(each.take(rows) for each in limits),
            own_sd=inventory.own_sd[rows],
            least_z=terms.least_safety_factor[rows],
            per_safety=per_safety[0][np.newaxis] if len(limits) == 1 else np.array(per_safety),
            # In a large table the last digits of z are not worth another pass.
            last_step=1e-6 if count <= 2_000 else 1e-3 if count <= 50_000 else 3e-2,
        )

    def box(self, inventory: Inventory, rows: Indices | slice) -> Box:
        low = self.mean + self.own_sd * self.least_z
        if self.least_z.min() < 0:
            low = np.where(inventory.tie_slope[rows] == 0, np.maximum(low, 0), low)
        whole, count = inventory.terms.whole[rows], len(low)
        high = self.mean + _HIGHEST_Z * self.own_sd
        q_low, q_high = inventory.terms.least_order[rows], np.broadcast_to(np.inf, count)
        shift = np.broadcast_to(0.0, count)
        return Box(q_low, q_high, low, high + whole if whole.any() else high, whole, shift)

    def costs(self, Q: Floats, y: Floats, performance: Performance) -> Costs:
        point, safety = Normal.at(self._z(y)), y - self.mean
        short = self.own_sd * point.L
        if not self.own_sd.all():
            # Without spread, reordering below the demand is short by the difference.
            short = np.where(self.own_sd > 0, short, np.maximum(-safety - 1e-12 * y, 0))
        usage = Usage(Q + safety, 0.5 * Q + safety, 1 - point.G, performance.share_short)
        return Costs(*self._yearly_costs(Q, safety, short), usage)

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

    def least_budget(self, box: Box) -> float:
        """What the rows take at the box's lowest corner, where Q may be 0."""
        limit, safety = self.limits[0], box.y_low - self.mean
        service = 1 - standard_normal.tail(self._z(box.y_low)) if self.least_z.any() else 0.5
        use = dot(_per_order(limit), box.q_low) + dot(self.per_safety[0], safety)
        return use + float(np.sum(limit.weights["cycle_service"] * service))

    def respent(self, best: Policy, price: float, box: Box, more: float) -> Policy:
        """With `more` of the budget spent on Q alone, shared out as a change in its price would.

        `best` is the best at that price, so (10) and (11) give its cost of ordering and shortages.
        """
        moved = Policy(np.empty_like(best.Q), best.y, np.empty_like(best.measures))
        per_order, give = _per_order(self.limits[0]), moved.Q
        for rows in blocks(len(give)):
            Q, carrying = best.Q[rows], 0.5 * self.holding_cost[rows] + price * per_order[rows]
            free = (box.q_low[rows] < Q) & (box.q_high[rows] > Q)
            np.multiply(Q * per_order[rows] / carrying, free, out=give[rows])
        scale = more / (dot(give, per_order) or np.inf)
        for rows in blocks(len(give)):
            part, Q = self.take(rows), best.Q[rows]
            to = np.maximum(Q + scale * give[rows], np.maximum(box.q_low[rows], 0.5 * Q))
            move = np.minimum(to, box.q_high[rows], out=moved.Q[rows]) - Q
            holding = 0.5 * part.holding_cost
            per_unit = holding - (holding + price * per_order[rows]) * Q / moved.Q[rows]
            for measure, each in enumerate([per_unit, *map(_per_order, part.limits)]):
                np.add(best.measures[measure, rows], each * move, out=moved.measures[measure, rows])
        return moved

    def ample_safety_stock(self) -> Floats:
        return 2 * self.own_sd

    def unstocked(self, y: Floats) -> Mask:
        return np.zeros(len(y), dtype=bool)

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
        ordering, holding, shortage = self._yearly_costs(Q, y - self.mean, self.own_sd * point.L)
        return self._with_use(ordering + holding + shortage, Q, y, 1 - point.G)

    def _yearly_costs(
        self, Q: Floats, safety: Floats, short: Floats
    ) -> tuple[Floats, Floats, Floats]:
        rates = self.order_cost, self.demand, self.holding_cost, self.shortage_cost
        return yearly_costs(*rates, Q, safety, short)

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


def _per_order(limit: Limit) -> Floats:
    return 0.5 * limit.per_unit if "mean_stock" in limit.weights else limit.per_unit


def _per_safety(inventory: Inventory, limit: Limit) -> Floats:
    """Measured from μ, a parent's safety stock brings its children's shifts along."""
    if not limit.from_mean:
        return limit.per_unit
    children = np.flatnonzero(inventory.tie_slope)
    brought = (limit.per_unit * inventory.tie_slope)[children]
    return limit.per_unit + np.bincount(
        inventory.terms.parent[children], brought, minlength=len(inventory)
    )
