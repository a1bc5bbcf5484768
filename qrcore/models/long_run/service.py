"""The long-run stock and service of a (Q, r) policy."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Rows
from qrcore.distributions.base import Distribution, Point


class Delivered(NamedTuple):
    cycle_service: Floats
    fill_rate: Floats
    on_hand: Floats


class Window(NamedTuple):
    """A distribution at both ends of the range, r to r + Q, over which the stock position moves."""

    Q: Floats
    bottom: Point
    top: Point

    @classmethod
    def of(cls, demand: Distribution, Q: Floats, r: Floats) -> "Window":
        return cls(Q, demand.at(r), demand.at(r + Q))

    def short(self) -> Floats:
        """1 − fill rate = [n(r) − n(r + Q)]/Q."""
        share = (self.bottom.loss - self.top.loss) / self.Q
        # It is a mean of the tail over the window, which rounding may not overrule.
        return np.minimum(np.maximum(share, self.top.tail), self.bottom.tail)

    def relief(self) -> Floats:
        """How much one more unit of r raises the fill rate."""
        return np.maximum(self.bottom.tail - self.top.tail, 0) / self.Q


@dataclass(frozen=True, eq=False)
class Exposure(Rows):
    """The demand that r must cover, and that which draws the stock down, if they differ."""

    covered: Distribution
    drawn: Distribution | None

    def windows(self, Q: Floats, r: Floats) -> tuple[Window, Window]:
        covered = Window.of(self.covered, Q, r)
        return covered, covered if self.drawn is None else Window.of(self.drawn, Q, r)

    def delivered(self, Q: Floats, r: Floats) -> Delivered:
        covered, drawn = self.windows(Q, r)
        demand = self.drawn or self.covered
        backorders = (drawn.bottom.second_loss - drawn.top.second_loss) / Q
        backorders = np.minimum(np.maximum(backorders, drawn.top.loss), drawn.bottom.loss)
        on_hand = np.maximum(0.5 * (Q + demand.unit) + r - demand.mean + backorders, 0)
        return Delivered(1 - covered.bottom.tail, 1 - covered.short(), on_hand)

    def stocked_share(self, drawn: Window) -> Floats:
        """How much one more unit of r raises the stock on hand."""
        unit = (self.drawn or self.covered).unit
        return np.maximum(1 - drawn.short() + unit * drawn.relief(), 0)
