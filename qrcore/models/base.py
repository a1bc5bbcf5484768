"""What the solver needs from a row model: the rows that are costed in one way.

A policy is Q and y. For most rows y is the reorder point. For an optional component in Lee and
Lee's model it is r less the shift ρ·σ·z_v, which leaves the limits as the only tie between rows.

A policy has measures: its cost, then its use of each of the model's `limits`, in their order.
Prices are weights on the measures, the first being that of cost. The Lagrangian subproblem is to
minimise each row's priced measures.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple, Self

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, Rows, round_down, round_nearest, round_up
from qrcore.inputs.problem import Inventory
from qrcore.inputs.settings import Settings
from qrcore.models.constraints import Limit, Usage
from qrcore.models.long_run.service import Performance

COST = 0


@dataclass(frozen=True, eq=False)
class Box(Rows):
    """The range of policies that each row may take."""

    q_low: Floats
    q_high: Floats
    y_low: Floats
    y_high: Floats
    whole: Mask  # y + shift must be a whole number
    shift: Floats  # r − y where `whole`; 0 but for optional components

    def on_lattice(self, order_step: Floats) -> "Box":
        """The box with its sides moved in to the nearest allowed policies."""
        y_step = self.whole.astype(float)
        return replace(
            self,
            q_low=round_up(self.q_low, order_step),
            q_high=round_down(self.q_high, order_step),
            y_low=round_up(self.y_low + self.shift, y_step) - self.shift,
            y_high=round_down(self.y_high + self.shift, y_step) - self.shift,
        )

    def nearest(self, Q: Floats, y: Floats, order_step: Floats) -> tuple[Floats, Floats]:
        """The nearest allowed policy. The box's sides must be on the lattice."""
        y = round_nearest(y + self.shift, self.whole.astype(float)) - self.shift
        Q = np.clip(round_nearest(Q, order_step), self.q_low, self.q_high)
        return Q, np.clip(y, self.y_low, self.y_high)

    def holds(self, policy: "Policy", rows: Indices | slice = slice(None)) -> Mask:
        """Whether each policy is allowed in the box of its row, given that its Q is on a step."""
        box, r = self.take(rows), policy.y + self.shift[rows]
        inside = (box.q_low <= policy.Q) & (box.q_high >= policy.Q)
        inside &= (box.y_low <= policy.y) & (box.y_high >= policy.y)
        return inside & ~(box.whole & (round_down(r) < round_up(r)))


@dataclass(frozen=True, eq=False)
class Policy(Rows):
    Q: Floats
    y: Floats
    measures: Floats  # measures × rows; the cost is infinite where a target is missed


class Costs(NamedTuple):
    """What a model makes of a policy: its yearly costs, and the figures that limits weigh."""

    ordering: Floats
    holding: Floats
    shortage: Floats
    usage: Usage

    @property
    def total(self) -> Floats:
        return self.ordering + self.holding + self.shortage


class Certificate(NamedTuple):
    bound: Floats  # no policy in the row's box has a lower priced value
    policy: Policy  # the one that was given, but for rows where a better one was met


@dataclass(frozen=True, eq=False)
class RowModel(Rows, ABC):
    exact: ClassVar[bool] = False  # `best` finds the global minimum, to the last digits

    order_cost: Floats
    demand: Floats
    holding_cost: Floats
    shortage_cost: Floats
    mean: Floats
    order_step: Floats
    limits: tuple[Limit, ...]

    @classmethod
    @abstractmethod
    def of(
        cls,
        inventory: Inventory,
        rows: Indices | slice,
        limits: tuple[Limit, ...],
        settings: Settings,
    ) -> Self:
        """The model of these rows, which must be active."""

    @abstractmethod
    def box(self, inventory: Inventory, rows: Indices | slice) -> Box:
        """Every policy that these rows, the model's own, may take."""

    @abstractmethod
    def costs(self, Q: Floats, y: Floats, performance: Performance) -> Costs:
        """Of any policy, given what it delivers in the long run."""

    @abstractmethod
    def best(self, prices: Floats, box: Box, near: Policy | None) -> Policy:
        """The policy in the box with the least priced value, as far as a quick search can tell.

        `near` is a start, and may lie outside the box.
        """

    def certified(self, prices: Floats, box: Box, policy: Policy, tolerance: Floats) -> Certificate:
        """A proved lower bound on each row's priced value, given `best` at the same prices.

        The bound is within `tolerance` of the returned policy's value wherever that can be
        proved, and valid everywhere. This default is for a model whose `best` is exact.
        """
        return Certificate(prices @ policy.measures, policy)

    @abstractmethod
    def measures(self, Q: Floats, y: Floats) -> Floats:
        """As in `Policy`."""

    @abstractmethod
    def seconds(self, box: Box) -> float:
        """Roughly what `best` takes. Work is rationed by this, so that results are repeatable."""

    def rough_usage(self, prices: Floats) -> Usage:
        """Of the economic order quantity at these prices, and a safety stock that suffices."""
        charges, safety = self.charges(prices), self.ample_safety_stock()
        carrying = prices[COST] * self.holding_cost + 2 * charges.peak_stock + charges.mean_stock
        Q = np.sqrt(2 * prices[COST] * self.order_cost * self.demand / carrying)
        return Usage(Q + safety, 0.5 * Q + safety, np.ones(1), np.zeros(1))

    def ample_safety_stock(self) -> Floats:
        return self.mean

    def unstocked(self, y: Floats) -> Mask:
        """Where r is never reached, so that nothing is ordered, whatever Q is."""
        return y < 0

    def lifted(self, Q: Floats, y: Floats, box: Box) -> Floats:
        """y, raised as far as the row's own targets need."""
        return y

    def charges(self, prices: Floats) -> Usage:
        """What the limits together charge, at these prices, for one unit of each kind of usage."""
        total = dict.fromkeys(Usage._fields, np.broadcast_to(0.0, len(self.mean)))
        for price, limit in zip(prices[COST + 1 :], self.limits, strict=True):
            for kind, weight in limit.weights.items():
                total[kind] = total[kind] + price * weight
        return Usage(**total)

    def with_usage(self, cost: Floats, usage: Usage) -> Floats:
        """The measures: the cost, and below it the use of each limit."""
        return np.array([cost, *(limit.use(usage) for limit in self.limits)])
