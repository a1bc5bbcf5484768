"""The components with every figure worked out, and the problem that they pose."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, Rows, Texts
from qrcore.errors import Message
from qrcore.inputs.settings import Settings

NO_PARENT = -1


@dataclass(frozen=True, eq=False)
class Record(Rows):
    """The demand history, with time counted in its periods."""

    demand: Floats  # periods × components, oldest first; NaN where there is no record
    lead_time: Floats
    rate: Floats  # demand per period, as planned for
    rate_typed: Mask
    estimated: Mask  # the row's σ comes from here, so lumps and the margin apply to it


@dataclass(frozen=True, eq=False)
class Inventory(Rows):
    """One entry for each input row. Where a row is not `active`, its figures may be NaN."""

    active: Mask  # has demand, and can be planned
    unplannable: Mask
    order_cost: Floats
    unit_price: Floats
    annual_demand: Floats
    holding_cost: Floats
    shortage_cost: Floats  # 0 where there is none
    service_cost: Floats
    space: Floats
    mean: Floats  # μ
    sd: Floats  # σ
    correlation: Floats
    parent: Indices  # an optional component's necessary one
    fill_target: Floats  # 0 where there is none
    cycle_target: Floats
    least_safety_factor: Floats  # −inf where there is none
    least_order: Floats  # a multiple of the step
    order_step: Floats  # 0 where Q may be any number
    whole: Mask  # r is a whole number, and so is the step
    paper_model: Mask  # costed by equation (1); other rows by their long-run stock and service
    kind_asked: np.ndarray  # a code of demand.kinds, which may be AUTO
    kind: np.ndarray
    # The demand that r must cover, and that which draws stock down. Both are μ ± σ if typed in.
    covered_mean: Floats
    covered_sd: Floats
    drawn_mean: Floats
    drawn_sd: Floats
    current_order_quantity: Floats
    current_reorder_point: Floats
    note: Texts
    record: Record | None

    def __len__(self) -> int:
        return len(self.active)

    @cached_property
    def own_sd(self) -> Floats:
        """s: what is left of σ once the paper's model has conditioned on the parent."""
        s = self.correlation * self.paper_model
        np.sqrt(np.subtract(1, np.square(s, out=s), out=s), out=s)
        return np.multiply(s, self.sd, out=s)

    @cached_property
    def tie_slope(self) -> Floats:
        """ρ·σ/σ_v: how far r moves with the necessary component's, or 0 where it does not."""
        varies = self.active & (self.sd > 0)
        tied = varies & varies[self.parent] & self.paper_model
        slope = self.correlation * self.sd
        np.divide(slope, self.sd[self.parent], out=slope, where=tied)
        slope[~tied] = 0
        return slope

    @property
    def has_current_policy(self) -> Mask:
        return self.active & (self.current_order_quantity > 0) & (self.current_reorder_point >= 0)

    def shift(self, r: Floats) -> Floats:
        """ρ·σ·z_v, given the necessary components' reorder points."""
        shift = (r - self.mean)[self.parent]
        shift[self.tie_slope == 0] = 0
        return np.multiply(shift, self.tie_slope, out=shift)


@dataclass(frozen=True, eq=False)
class Problem:
    inventory: Inventory
    settings: Settings
    names: Texts | None
    messages: list[Message]
    safety_margin: float | None = None
