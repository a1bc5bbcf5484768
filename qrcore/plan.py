"""The answer: a policy for each component, what it costs and what it delivers."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from qrcore.arrays import Floats, Texts
from qrcore.errors import Message

_PER_COMPONENT = {"per_component": True}


@dataclass(frozen=True)
class Iteration:
    """One row of the paper's Table 2."""

    shadow_price: float
    budget_gap: float
    total_cost: float
    order_quantity: Floats
    reorder_point: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """The JSON's keys as attributes. In an array, NaN stands where the JSON has null."""

    status: str  # "optimal" or "feasible"; "given" for a policy that was only evaluated
    method: str
    total_cost: float
    purchase_cost: float
    ordering_cost: float
    holding_cost: float
    shortage_cost: float
    lower_bound: float | None  # purchases included
    optimal_cost: float | None  # method paper: the total cost that method optimal reaches
    budget: float | None
    budget_used: float
    shadow_price: float
    confidence: float
    budget_probability: float | None
    least_budget: float | None
    space_limit: float | None
    space_used: float | None
    space_shadow_price: float
    overall_fill_rate: float | None  # achieved; None if nothing has demand
    extra_shortage_cost: float | None  # per unit: what reaching the overall fill rate implies
    safety_margin: float | None  # share added to demand estimated from a history; None if unused
    stock_value: float  # average stock on hand, at its price

    order_quantity: Floats = field(metadata=_PER_COMPONENT)
    reorder_point: Floats = field(metadata=_PER_COMPONENT)
    safety_stock: Floats = field(metadata=_PER_COMPONENT)
    safety_factor: Floats = field(metadata=_PER_COMPONENT)
    cycle_service: Floats = field(metadata=_PER_COMPONENT)
    fill_rate: Floats = field(metadata=_PER_COMPONENT)
    annual_cost: Floats = field(metadata=_PER_COMPONENT)  # purchases included
    note: Texts = field(metadata=_PER_COMPONENT)
    annual_demand: Floats = field(metadata=_PER_COMPONENT)
    lead_time_demand: Floats = field(metadata=_PER_COMPONENT)
    lead_time_demand_sd: Floats = field(metadata=_PER_COMPONENT)
    correlation: Floats = field(metadata=_PER_COMPONENT)
    distribution: Texts = field(metadata=_PER_COMPONENT)
    # What r must cover: lead-time demand, plus lumps and the margin where there is a history.
    covered_demand: Floats = field(metadata=_PER_COMPONENT)
    covered_demand_sd: Floats = field(metadata=_PER_COMPONENT)
    # Φ(z) of an optional component: its service given that the necessary one's demand is its r.
    conditional_service: Floats = field(metadata=_PER_COMPONENT)
    implied_shortage_cost: Floats = field(metadata=_PER_COMPONENT)  # rows under a target
    annual_ordering_cost: Floats = field(metadata=_PER_COMPONENT)
    annual_holding_cost: Floats = field(metadata=_PER_COMPONENT)
    annual_shortage_cost: Floats = field(metadata=_PER_COMPONENT)
    annual_purchase_cost: Floats = field(metadata=_PER_COMPONENT)
    # The row's part of budget_used. The rest of budget_used is the reserve for the confidence.
    budget_use: Floats = field(metadata=_PER_COMPONENT)
    average_stock_value: Floats = field(metadata=_PER_COMPONENT)

    iterations: list[Iteration]
    messages: list[Message]
    _names: Texts | None

    @cached_property
    def component(self) -> Texts:
        return named(self._names, len(self.order_quantity))

    @property
    def cost_without_purchases(self) -> float:
        return self.ordering_cost + self.holding_cost + self.shortage_cost

    @property
    def components(self) -> list[dict[str, Any]]:
        """A dictionary for each component, with None for NaN."""
        columns = [getattr(self, key).tolist() for key in COMPONENT_KEYS]
        return [
            {key: v if v == v else None for key, v in zip(COMPONENT_KEYS, row, strict=True)}
            for row in zip(*columns, strict=True)
        ]

    def __repr__(self) -> str:
        return (
            f"<Plan: {self.status}, {len(self.order_quantity):,} components, "
            f"total cost {self.total_cost:,.2f}, budget used {self.budget_used:,.2f}>"
        )


COMPONENT_KEYS = ("component", *(each.name for each in fields(Plan) if each.metadata))


def named(names: Texts | None, count: int) -> Texts:
    """The names, with each missing one named after its row."""
    given = [None] * count if names is None else names.tolist()
    return np.array([name or f"Row {row + 1}" for row, name in enumerate(given)], dtype=object)
