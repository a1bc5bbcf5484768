"""What the search for prices needs from a group of components that share one model.

A policy is Q and y. For most components y is the reorder point. For an optional one in the paper's
model it is r less the shift ρ·σ·z_v, which leaves the limits as the only tie between components.

A policy has measures: its cost, its use of each resource, and, last, units short a year where an
overall fill rate limits them. Prices are weights on the measures, the first being that of cost.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats, Mask, Rows

COST, BUDGET = 0, 1


@dataclass(frozen=True, eq=False)
class Box(Rows):
    """The range of policies that each component may take."""

    q_low: Floats
    q_high: Floats
    y_low: Floats
    y_high: Floats
    # r − y where r must be whole and this is known, else NaN.
    shift: Floats


@dataclass(frozen=True, eq=False)
class Policy(Rows):
    Q: Floats
    y: Floats
    measures: Floats  # measures × components; the cost is infinite where a target is missed


@dataclass(frozen=True, eq=False)
class Group(Rows, ABC):
    order_cost: Floats
    demand: Floats
    holding_cost: Floats
    shortage_cost: Floats
    service_cost: Floats
    mean: Floats
    order_step: Floats
    # Resources × components: what a unit of Q, and a unit of y − μ, takes of each.
    per_order: Floats
    per_safety: Floats

    @abstractmethod
    def best(self, prices: Floats, box: Box, near: Policy | None) -> Policy:
        """The policy in the box with the least priced measures. `near` only saves time."""

    @abstractmethod
    def measures(self, Q: Floats, y: Floats) -> Floats:
        """As in `Policy`."""

    @abstractmethod
    def seconds(self, box: Box) -> float:
        """Roughly what `best` takes. Work is rationed by this, so that results are repeatable."""

    def follows_target(self) -> Mask:
        """Where y must move with Q to keep a target."""
        return np.zeros(len(self.mean), dtype=bool)

    def lifted(self, Q: Floats, y: Floats, box: Box) -> Floats:
        """y, raised as far as the component's own targets need."""
        return y

    def unit_charges(self, prices: Floats) -> tuple[Floats, Floats]:
        """What the resources charge for a unit of Q and a unit of y."""
        on_order, on_safety = (
            prices[BUDGET] * self.per_order[0],
            prices[BUDGET] * self.per_safety[0],
        )
        for resource in range(1, len(self.per_order)):
            on_order = on_order + prices[BUDGET + resource] * self.per_order[resource]
            on_safety = on_safety + prices[BUDGET + resource] * self.per_safety[resource]
        return on_order, on_safety

    def with_usage(self, cost: Floats, Q: Floats, y: Floats, service: Floats) -> Floats:
        """The cost, and below it the use of each resource."""
        measures = np.empty((1 + len(self.per_order), len(Q)))
        measures[COST] = cost
        measures[BUDGET:] = self.per_order * Q + self.per_safety * (y - self.mean)
        measures[BUDGET] += self.service_cost * service
        return measures


def round_down(x: Floats) -> Floats:
    """Rounds down, but not for the sake of a float's last digits."""
    return np.floor(x + 1e-9 + 1e-14 * np.abs(x))


def round_up(x: Floats) -> Floats:
    return -round_down(-x)


def on_lattice(box: Box, order_step: Floats) -> Box:
    """The box with its sides moved in to the nearest allowed policies."""
    stepped, whole = order_step > 0, ~np.isnan(box.shift)
    step = np.where(stepped, order_step, 1)
    return Box(
        np.where(stepped, step * round_up(box.q_low / step), box.q_low),
        np.where(stepped, step * round_down(box.q_high / step), box.q_high),
        np.where(whole, round_up(box.y_low + box.shift) - box.shift, box.y_low),
        np.where(whole, round_down(box.y_high + box.shift) - box.shift, box.y_high),
        box.shift,
    )
