"""The problem to solve: what was given, what was estimated, and what is said about it."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, Rows, Texts
from qrcore.errors import Message
from qrcore.forecasting.record import Prediction
from qrcore.inputs.history import Estimate
from qrcore.inputs.records import OpenOrders
from qrcore.inputs.settings import Settings
from qrcore.plan import Tuning

NO_PARENT = -1
# The model that costs a row: the paper's equation (1), or long-run stock and service.
LEE_LEE, LONG_RUN = range(2)


@dataclass(frozen=True, eq=False)
class Terms(Rows):
    """What was given, with blanks filled from the settings."""

    order_cost: Floats
    unit_price: Floats
    holding_cost: Floats
    shortage_cost: Floats  # 0 where there is none
    service_cost: Floats
    space: Floats
    parent: Indices  # an optional component's necessary one
    fill_target: Floats  # 0 where there is none
    cycle_target: Floats
    least_safety_factor: Floats  # −inf where there is none
    least_order: Floats  # a multiple of the step
    order_step: Floats  # 0 where Q may be any number
    fixed_order: Floats  # NaN where Q is to be chosen
    whole: Mask  # r is a whole number; the step is then above 0
    most_stock: Floats  # the cap on Q + r from Maximum stock and Shelf life; inf where none
    lead_time: Floats  # days
    review_period: Floats  # days; 0 where stock is watched continuously
    current_order_quantity: Floats
    current_reorder_point: Floats


@dataclass(frozen=True, eq=False)
class Demand(Rows):
    """What was estimated. With m its mean, demand over a time varies by lump·m + level_variance·m².

    A random lead time adds to that, and is included in `sd`.
    """

    annual: Floats  # D, over the coming year
    pace: Floats  # a year's demand at today's rate, which sets how often orders are placed
    mean: Floats  # μ, over the lead time
    sd: Floats  # σ
    review_mean: Floats  # over the review period that follows the lead time
    lump: Floats
    level_variance: Floats
    in_lumps: Mask  # False where demand is taken to flow evenly past r, as in the classical model
    counted: Mask  # demand and stock move in whole units
    correlation: Floats
    kind: np.ndarray  # a code of distributions.selection

    def moments_through_review(self) -> tuple[Floats, Floats]:
        """The mean and SD of D(L + R)."""
        mean = self.mean + self.review_mean
        return mean, np.sqrt(self._variance_at(mean))

    def drawn_moments(self) -> tuple[Floats, Floats]:
        """The mean and SD of D(t), for t spread evenly from L to L + R."""
        mean = self.mean + 0.5 * self.review_mean
        even = (1 + self.level_variance) * self.review_mean**2 / 12
        return mean, np.sqrt(self._variance_at(mean) + even)

    def covered_moments(self) -> tuple[Floats, Floats]:
        """The mean and SD of the demand ahead of a given unit: D(t), and part of the unit's lump.

        A unit is more likely to come when the level is high, so the level is size-biased.
        """
        drawn, sd = self.drawn_moments()
        doubt = self.level_variance * self.in_lumps
        ahead = 0.5 * np.maximum(self.lump - self.counted, 0) * self.in_lumps
        variance = sd**2 + ahead * (ahead + self.counted)
        variance += doubt * (self.lump * drawn + doubt * drawn**2)
        variance += doubt * (1 + doubt) * self.review_mean**2 / 6
        return drawn * (1 + doubt) + ahead, np.sqrt(variance)

    def withdrawal_moments(self) -> tuple[Floats, Floats]:
        """The mean and SD of the demand between two looks at the stock, given that there is any."""
        size = 0.5 * (self.lump + np.minimum(self.lump, self.counted))
        lumps = np.maximum(self.review_mean / np.maximum(size, 1e-100), 1e-100)
        mean = np.maximum(size * lumps / -np.expm1(-lumps), self.review_mean)
        squared = mean * (self.lump + (1 + self.level_variance) * self.review_mean)
        return mean, np.sqrt(np.maximum(squared - mean**2, 0))

    def _variance_at(self, mean: Floats) -> Floats:
        growth = self.lump + self.level_variance * (mean + self.mean)
        return self.sd**2 + growth * (mean - self.mean)


@dataclass(frozen=True, eq=False)
class Inventory(Rows):
    """One entry for each input row. Where a row is not `active`, its figures may be NaN."""

    active: Mask  # has demand, and can be planned
    unplannable: Mask
    model: np.ndarray
    terms: Terms
    demand: Demand

    def __len__(self) -> int:
        return len(self.active)

    @cached_property
    def own_sd(self) -> Floats:
        """s: what is left of σ once Lee and Lee's model has conditioned on the parent."""
        s = self.demand.correlation * (self.model == LEE_LEE)
        np.sqrt(np.subtract(1, np.square(s, out=s), out=s), out=s)
        return np.multiply(s, self.demand.sd, out=s)

    @cached_property
    def tie_slope(self) -> Floats:
        """ρ·σ/σ_v: how far r moves with the necessary component's, or 0 where it does not."""
        sd, parent = self.demand.sd, self.terms.parent
        varies = self.active & (sd > 0)
        tied = varies & varies[parent] & (self.model == LEE_LEE)
        slope = self.demand.correlation * sd
        np.divide(slope, sd[parent], out=slope, where=tied)
        slope[~tied] = 0
        return slope

    def shift(self, r: Floats) -> Floats:
        """ρ·σ·z_v, given the necessary components' reorder points."""
        shift = (r - self.demand.mean)[self.terms.parent]
        shift[self.tie_slope == 0] = 0
        return np.multiply(shift, self.tie_slope, out=shift)

    @property
    def has_current_policy(self) -> Mask:
        terms = self.terms
        return self.active & (terms.current_order_quantity > 0) & (terms.current_reorder_point >= 0)


@dataclass(frozen=True, eq=False)
class Stock(Rows):
    """Today's stock and its sources, as given: NaN or None where blank."""

    on_hand: Floats
    on_order: Floats
    backorders: Floats
    supplier: Texts
    minimum_order_value: Floats
    discontinued: Mask


@dataclass(frozen=True, eq=False)
class Problem:
    inventory: Inventory
    settings: Settings
    names: Texts | None
    locations: Texts | None
    stock: Stock
    open_orders: OpenOrders | None
    today: date
    period_days: float
    history: Estimate | None
    notes: Texts
    messages: list[Message]
    tuning: Tuning | None = None
    # The forecasts that tuning has made at past origins, by the rows that it sampled.
    past_forecasts: dict[bytes, dict[int, Prediction]] = field(default_factory=dict)
