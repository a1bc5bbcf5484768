"""The answer: a policy for each component, what it costs and delivers, and today's orders."""

from dataclasses import dataclass, field, fields
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qrcore.arrays import Floats, Indices, Mask, Texts
from qrcore.errors import Message

Dates = NDArray[np.datetime64]

_PER_COMPONENT = {"per_component": True}
_BLANK: Any = None  # the default of a column that is blank throughout


@dataclass(frozen=True)
class Iteration:
    """One row of the paper's Table 2."""

    shadow_price: float
    budget_gap: float
    total_cost: float
    order_quantity: Floats
    reorder_point: Floats


@dataclass(frozen=True, eq=False)
class SupplierOrder:
    """Today's order from one supplier."""

    supplier: str | None  # None gathers the rows that name no supplier
    rows: Indices  # most urgent first
    value: float
    minimum_value: float | None


@dataclass(frozen=True)
class Chase:
    """An open order that is overdue, or that is due after the stock runs out."""

    row: int
    quantity: float
    due: date
    overdue: bool
    reason: str


@dataclass(frozen=True, eq=False)
class OrderList:
    """What to order today. Arrays have an entry for each row: NaN or NaT where On hand is blank."""

    today: date
    orders: list[SupplierOrder]  # the supplier of the most urgent line first
    chase: list[Chase]  # the earliest due first
    overstocked: Indices  # the rows with an excess, the largest value first

    quantity: Floats  # to order now, any top-up included
    top_up: Floats  # the part of it that is there to reach a Minimum order value
    unit_price: Floats
    supplier: Texts
    on_hand: Floats
    on_order: Floats
    backorders: Floats
    position: Floats  # the stock position that is held against the reorder point
    days_of_cover: Floats  # how long the stock on hand lasts; NaN where there is no demand
    runs_out: Dates  # with the open orders, and without today's; NaT if it never does
    arrives: Dates  # an order placed today; NaT where the lead time is not known
    reason: Texts  # why it is ordered, or why not, where that is not plain
    excess: Floats  # units on hand beyond the maximum
    days_to_sell: Floats  # the excess; NaN where there is no demand
    dead: Mask  # has stock, and no demand
    tuning: "Tuning | None" = None  # of these orders alone, where they follow the myopic policy

    @property
    def lines(self) -> Indices:
        """The rows to order, supplier by supplier."""
        return np.concatenate([np.empty(0, np.intp), *(order.rows for order in self.orders)])

    @property
    def value(self) -> Floats:
        return np.where(self.quantity == 0, 0, self.quantity * self.unit_price)

    @property
    def excess_value(self) -> Floats:
        return np.where(self.excess == 0, 0, self.excess * self.unit_price)

    @property
    def total_value(self) -> float:
        return float(sum(order.value for order in self.orders))


@dataclass(frozen=True, eq=False)
class Tuning:
    """How replaying the user's own past adjusted the shortage cost that the plan is made for."""

    factor: float
    rows: Mask  # those that it applies to
    saving: float  # the share of the replayed cost that it saved
    periods: int  # how many were replayed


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
    safety_margin: float | None  # always None; kept for scripts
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
    # What r must cover: lead-time demand, plus lumps and the wait for a review.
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

    fill_rate_by_value: float | None = None  # None if nothing with a price has demand
    location: Texts = _BLANK
    # A row of coming periods for each component; without a history, one NaN for each.
    forecast: Floats = _BLANK
    _model: np.ndarray | None = None  # that costed each row, where the solver changed it
    _orders: OrderList | None = None
    _tuning: Tuning | None = None

    def __post_init__(self) -> None:
        for key, blank in (("location", None), ("forecast", np.nan)):
            if getattr(self, key) is None:
                object.__setattr__(self, key, self._everywhere(blank))

    @property
    def minimum(self) -> Floats:
        return self.reorder_point

    @cached_property
    def maximum(self) -> Floats:
        return self.reorder_point + self.order_quantity

    @property
    def order_now(self) -> Floats:
        return self._orders.quantity if self._orders else self._everywhere(np.nan)

    @property
    def days_of_cover(self) -> Floats:
        return self._orders.days_of_cover if self._orders else self._everywhere(np.nan)

    @property
    def excess(self) -> Floats:
        return self._orders.excess if self._orders else self._everywhere(np.nan)

    @property
    def order_value(self) -> float | None:
        return self._orders.total_value if self._orders else None

    @cached_property
    def component(self) -> Texts:
        return named(self._names, len(self.order_quantity))

    @property
    def cost_without_purchases(self) -> float:
        return self.ordering_cost + self.holding_cost + self.shortage_cost

    @property
    def components(self) -> list[dict[str, Any]]:
        """A dictionary for each component, with None for NaN."""
        columns = [_listed(getattr(self, key)) for key in COMPONENT_KEYS]
        return [dict(zip(COMPONENT_KEYS, row, strict=True)) for row in zip(*columns, strict=True)]

    def _everywhere(self, blank: float | None) -> np.ndarray:
        return np.broadcast_to(np.array(blank), len(self.order_quantity))

    def __repr__(self) -> str:
        return (
            f"<Plan: {self.status}, {len(self.order_quantity):,} components, "
            f"total cost {self.total_cost:,.2f}, budget used {self.budget_used:,.2f}>"
        )


COMPONENT_KEYS = (
    "component",
    *(each.name for each in fields(Plan) if each.metadata),
    *("location", "minimum", "maximum", "forecast", "order_now", "days_of_cover", "excess"),
)
FIGURE_KEYS = (
    *(
        each.name
        for each in fields(Plan)
        if each.name not in (*COMPONENT_KEYS, "iterations", "messages") and each.name[0] != "_"
    ),
    "order_value",
)


def orders_of(plan: Plan) -> OrderList | None:
    """None where no row has On hand. Not a method, as the class is public."""
    return plan._orders


def tuning_of(plan: Plan) -> Tuning | None:
    """None where the shortage cost stands as typed."""
    return plan._tuning


def named(names: Texts | None, count: int) -> Texts:
    """The names, with each missing one named after its row."""
    given = [None] * count if names is None else names.tolist()
    return np.array([name or f"Row {row + 1}" for row, name in enumerate(given)], dtype=object)


def _listed(column: np.ndarray) -> list[Any]:
    values = column.tolist()
    if column.dtype.kind == "f":
        for row in np.flatnonzero(np.isnan(column).reshape(len(column), -1).all(axis=1)).tolist():
            values[row] = None
    return values
