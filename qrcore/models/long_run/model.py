"""Rows costed on their true stock on hand, their true fill rate and the orders that they place."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, round_down, round_up
from qrcore.inputs.problem import Inventory
from qrcore.inputs.settings import Settings
from qrcore.models.base import COST, Box, Certificate, Costs, Policy, RowModel
from qrcore.models.constraints import Limit, Usage
from qrcore.models.long_run import targets
from qrcore.models.long_run.certificate import certify
from qrcore.models.long_run.local_search import Found, best_policy
from qrcore.models.long_run.protection_demand import ProtectionDemand
from qrcore.models.long_run.service import Performance, StockRoom
from qrcore.models.long_run.subproblem import Subproblem, keeps_to

# The y of a row that is not stocked at all: under lost sales the position never falls that far.
NEVER = -1.0


@dataclass(frozen=True, eq=False)
class LongRun(RowModel):
    room: StockRoom
    most_short: Floats  # as in `Subproblem`
    most_stock: Floats

    @classmethod
    def of(
        cls,
        inventory: Inventory,
        rows: Indices | slice,
        limits: tuple[Limit, ...],
        settings: Settings,
    ) -> Self:
        terms, demand = inventory.terms.take(rows), inventory.demand.take(rows)
        most_short, stock_out_weight = targets.allowances(
            terms.fill_target, terms.cycle_target, demand.review_mean > 0
        )
        protection = ProtectionDemand.of(demand).tabulated()
        return cls(
            order_cost=terms.order_cost,
            demand=demand.pace,
            holding_cost=terms.holding_cost,
            shortage_cost=terms.shortage_cost,
            mean=demand.mean,
            order_step=terms.order_step,
            limits=tuple(each.take(rows) for each in limits),
            room=StockRoom(protection, settings.lost_sales, stock_out_weight),
            most_short=most_short,
            most_stock=terms.most_stock,
        )

    def box(self, inventory: Inventory, rows: Indices | slice) -> Box:
        terms, demand = inventory.terms.take(rows), self.room.demand
        floored, y_step = np.isfinite(terms.least_safety_factor), terms.whole.astype(float)
        least_z = np.where(floored, terms.least_safety_factor, 0)
        low = np.where(floored, np.maximum(self.mean + least_z * inventory.demand.sd[rows], 0), 0)
        if len(aimed := np.flatnonzero(terms.cycle_target)):
            needed = targets.cycle_reorder_point(
                self.room.take(aimed), terms.cycle_target[aimed], terms.whole[aimed]
            )
            low[aimed] = np.maximum(low[aimed], needed)
        # Any smaller, and n(r) − n(r + Q) would be rounding noise.
        economic = np.sqrt(2 * self.order_cost * self.demand / self.holding_cost)
        smallest = 1e-6 * (demand.sd + 0.1 * demand.mean) + 1e-9 * economic
        q_low = np.where(
            self.order_step > 0, terms.least_order, np.maximum(terms.least_order, smallest)
        )
        q_low = np.fmax(q_low, terms.fixed_order)
        room = round_down(self.most_stock - q_low, y_step)
        low = np.minimum(round_up(low, y_step), room)
        high = np.minimum(np.maximum(round_up(demand.ceiling(), y_step), low), room)
        q_high = np.fmin(round_down(self.most_stock - low, self.order_step), terms.fixed_order)
        if self.room.lost_sales:
            free_to_drop = (terms.fill_target + terms.cycle_target == 0) & (self.shortage_cost > 0)
            low = np.where(free_to_drop & ~floored, NEVER, low)
        return Box(q_low, np.maximum(q_high, q_low), low, high, terms.whole, np.zeros(len(low)))

    def best(self, prices: Floats, box: Box, near: Policy | None) -> Policy:
        subproblem = self._subproblem(prices, box)
        found = best_policy(subproblem, None if near is None else (near.Q, near.y))
        return self._or_unstocked(subproblem, box, found)

    def certified(self, prices: Floats, box: Box, policy: Policy, tolerance: Floats) -> Certificate:
        subproblem = self._subproblem(prices, box)
        known = Found(policy.Q.copy(), policy.y.copy(), prices @ policy.measures)
        bound = np.where(box.y_high < 0, np.inf, certify(subproblem, known, tolerance))
        policy = self._or_unstocked(subproblem, box, known)
        return Certificate(np.minimum(bound, prices @ policy.measures), policy)

    def measures(self, Q: Floats, y: Floats) -> Floats:
        performance = self.room.performance(Q, y)
        costs = self.costs(Q, y, performance)
        missed = self.room.missed(Q, y, performance.share_short)
        allowed = keeps_to(self.most_short, self.most_stock, Q + y, missed)
        return self.with_usage(np.where(allowed, costs.total, np.inf), costs.usage)

    def costs(self, Q: Floats, y: Floats, performance: Performance) -> Costs:
        short, on_hand, peak_stock, cycle_service, orders = performance
        return Costs(
            ordering=self.order_cost * self.demand * orders,
            holding=self.holding_cost * on_hand,
            shortage=self.shortage_cost * self.demand * short,
            usage=Usage(peak_stock, on_hand, cycle_service, short),
        )

    def break_even_shortage_cost(self, prices: Floats, policy: Policy) -> Floats:
        """What a little more r costs, over the units of shortage a year that it saves."""
        demand, r = self.room.demand, np.maximum(policy.y, 0)
        nudge = np.where(demand.unit, 1, 1e-6 * (demand.sd + 1e-3 * policy.Q))
        figures = self.room.performance(policy.Q, np.array([r, r + nudge]))
        change = Performance(*(np.diff(each + np.zeros((2, 1)), axis=0)[0] for each in figures))
        cost = np.einsum("ij,ij->j", self._weights(prices)[1:], np.array(change[1:]))
        saved = -self.demand * change.share_short
        return np.divide(cost, saved, out=np.full(len(cost), np.nan), where=saved > 1e-100)

    def seconds(self, box: Box) -> float:
        classical = 8e-3 + 2e-5 * len(self.mean)
        return classical if self.room.demand.stream is None else 2.5 * classical

    def follows_target(self) -> Mask:
        return self.most_short < 1

    def lifted(self, Q: Floats, y: Floats, box: Box) -> Floats:
        rows = np.flatnonzero(self.follows_target() & ~box.whole)
        if len(rows):
            part = self.take(rows)
            rows = rows[part.room.missed(Q[rows], y[rows]) > part.most_short]
        if not len(rows):
            return y
        y, part = y.copy(), self.take(rows)
        high = np.maximum(np.minimum(box.y_high[rows], part.most_stock - Q[rows]), y[rows])
        y[rows] = targets.fill_reorder_point(part.room, part.most_short, Q[rows], y[rows], high)
        return y

    def _weights(self, prices: Floats) -> Floats:
        """The price of each figure of `Performance`."""
        charges, demand = self.charges(prices), prices[COST] * self.demand
        return np.array(
            Performance(
                share_short=demand * self.shortage_cost + charges.share_short,
                on_hand=prices[COST] * self.holding_cost + charges.mean_stock,
                peak_stock=charges.peak_stock,
                cycle_service=charges.cycle_service,
                orders=demand * self.order_cost,
            )
        )

    def _subproblem(self, prices: Floats, box: Box) -> Subproblem:
        """Over the policies that order, with Q narrowed to where some r meets the target."""
        r_low, r_high = np.maximum(box.y_low, 0), np.maximum(box.y_high, 0)
        q_high = np.minimum(box.q_high, round_down(self.most_stock - r_low, self.order_step))
        subproblem = Subproblem(
            self.room, self._weights(prices), self.most_short, self.most_stock, self.order_step,
            box.whole, box.q_low, np.maximum(q_high, box.q_low), r_low, r_high,
        )  # fmt: skip
        hemmed = np.isfinite(self.most_stock) | (r_high < self.room.demand.ceiling())
        rows = np.flatnonzero(self.follows_target() & hemmed)
        if not len(rows):
            return subproblem
        q_low, q_high = box.q_low.copy(), subproblem.q_high.copy()
        q_low[rows], q_high[rows] = _feasible_orders(subproblem.take(rows))
        return replace(subproblem, q_low=q_low, q_high=q_high)

    def _or_unstocked(self, subproblem: Subproblem, box: Box, found: Found) -> Policy:
        Q, y = found.Q, found.r
        if self.room.lost_sales:
            cheaper = Performance(*subproblem.weights).share_short < found.value
            never = (box.y_low < 0) & (cheaper | (box.y_high < 0) | (y < 0))
            Q, y = np.where(never, box.q_low, Q), np.where(never, box.y_low, y)
        return Policy(Q, y, self.measures(Q, y))


def _feasible_orders(part: Subproblem) -> tuple[Floats, Floats]:
    def meets(Q: Floats) -> Mask:
        r = round_down(np.minimum(part.r_high, part.most_stock - Q), part.r_step)
        return part.room.missed(Q, np.maximum(r, part.r_low)) <= part.most_short

    demand, step = part.room.demand, part.order_step
    surely_enough = round_up(part.q_low + 4 * (demand.mean + demand.sd) / part.most_short, step)
    high = np.minimum(part.q_high, surely_enough)
    # A larger Q serves better until the cap starts to push r down.
    turn = np.clip(round_down(part.most_stock - part.r_high, step), part.q_low, high)
    high = np.where(np.isfinite(part.most_stock), part.q_high, high)
    least, most = targets.feasible_orders(meets, part.q_low, high, turn, step)
    return least, np.where(np.isfinite(part.most_stock), np.maximum(most, least), part.q_high)
