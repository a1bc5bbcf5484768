"""Components costed on their true stock on hand and their true fill rate."""

from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats, Mask, round_up
from qrcore.models.base import COST, Box, Policy, RowModel
from qrcore.models.constraints import Usage
from qrcore.models.long_run import targets
from qrcore.models.long_run.local_search import Valleys, best_policy
from qrcore.models.long_run.service import Delivered, Exposure, Window


def yearly_costs(
    A: Floats, D: Floats, h: Floats, p: Floats, Q: Floats, delivered: Delivered
) -> tuple[Floats, Floats, Floats]:
    """Ordering, holding and shortage."""
    return A * D / Q, h * delivered.on_hand, p * D * (1 - delivered.fill_rate)


@dataclass(frozen=True, eq=False)
class LongRun(RowModel):
    exposure: Exposure
    fill_target: Floats

    def best(self, prices: Floats, box: Box, near: Policy | None) -> Policy:
        charges = self.charges(prices)
        valleys = Valleys(
            exposure=self.exposure,
            ordering=prices[COST] * self.order_cost * self.demand,
            holding=prices[COST] * self.holding_cost,
            shortage=prices[COST] * self.shortage_cost * self.demand + charges.share_short,
            service=charges.cycle_service,
            on_order=charges.peak_stock + 0.5 * charges.mean_stock,
            on_safety=charges.peak_stock + charges.mean_stock,
            fill_target=self.fill_target,
            order_step=self.order_step,
            whole=box.whole,
            q_low=self._least_order(box),
            q_high=box.q_high,
            r_low=box.y_low,
            r_high=box.y_high,
        )
        Q, r = best_policy(valleys, near)
        return Policy(Q, r, self.measures(Q, r))

    def measures(self, Q: Floats, y: Floats) -> Floats:
        delivered = self.exposure.delivered(Q, y)
        ordering, holding, shortage = yearly_costs(
            self.order_cost, self.demand, self.holding_cost, self.shortage_cost, Q, delivered
        )
        cost = np.where(
            delivered.fill_rate >= self.fill_target, ordering + holding + shortage, np.inf
        )
        safety = y - self.mean
        usage = Usage(
            Q + safety, 0.5 * Q + safety, delivered.cycle_service, 1 - delivered.fill_rate
        )
        return self.with_usage(cost, usage)

    def break_even_shortage_cost(self, prices: Floats, policy: Policy) -> Floats:
        """What one more unit of r costs, over the units of shortage a year that it saves."""
        covered, drawn = self.exposure.windows(policy.Q, policy.y)
        charges = self.charges(prices)
        cost = self.holding_cost * self.exposure.stocked_share(drawn)
        cost += (
            charges.peak_stock + charges.mean_stock + charges.cycle_service * covered.bottom.density
        )
        saved = self.demand * covered.relief()
        return np.divide(cost, saved, out=np.full(len(cost), np.nan), where=saved > 1e-100)

    def seconds(self, box: Box) -> float:
        return 5e-3 + 2e-5 * len(self.mean)

    def follows_target(self) -> Mask:
        return self.fill_target > 0

    def lifted(self, Q: Floats, y: Floats, box: Box) -> Floats:
        rows = np.flatnonzero(self._misses(Q, y) & ~box.whole)
        y = y.copy()
        y[rows] = targets.fill_reorder_point(
            self.exposure.covered.take(rows),
            self.fill_target[rows],
            Q[rows],
            y[rows],
            box.y_high[rows],
            y[rows],
        )
        return y

    def _misses(self, Q: Floats, r: Floats) -> Mask:
        if not self.fill_target.any():
            return np.zeros(len(Q), dtype=bool)
        return 1 - Window.of(self.exposure.covered, Q, r).short() < self.fill_target

    def _least_order(self, box: Box) -> Floats:
        """Where r is capped, only a large enough Q can meet the target."""
        rows = np.flatnonzero(self._misses(box.q_low, box.y_high))
        if not len(rows):
            return box.q_low
        part, box_part, least = self.take(rows), box.take(rows), box.q_low.copy()
        Q = targets.fill_order_quantity(
            part.exposure.covered,
            part.fill_target,
            box_part.y_high,
            box_part.q_low,
            box_part.q_high,
        )
        Q = np.where(part.order_step > 0, round_up(Q * (1 - 1e-8), part.order_step), Q)
        Q += part.order_step * part._misses(Q, box_part.y_high)
        least[rows] = np.minimum(Q, box_part.q_high)
        return least
