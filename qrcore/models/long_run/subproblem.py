"""The Lagrangian subproblem of long-run rows: a priced cost, and the policies allowed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qrcore.arrays import Floats, Mask, Rows
from qrcore.models.long_run.service import Performance, StockRoom


@dataclass(frozen=True, eq=False)
class Subproblem(Rows):
    room: StockRoom
    # The price of each figure of `Performance`, in its order. None is negative.
    weights: Floats
    most_short: Floats  # the most that `StockRoom.missed` may be; 1 where there is no target
    most_stock: Floats  # the cap on Q + r
    order_step: Floats
    whole: Mask
    q_low: Floats
    q_high: Floats
    r_low: Floats
    r_high: Floats

    def __len__(self) -> int:
        return len(self.whole)

    @property
    def r_step(self) -> Floats:
        return self.whole.astype(float)

    def highest_mean_position(self, value: Floats) -> Floats:
        """With r + Q/2 any higher, the stock alone would cost more than `value`."""
        weights = Performance(*self.weights)
        per_unit = weights.on_hand + weights.peak_stock
        return np.minimum(value / per_unit + self.room.demand.drawn_mean, 1e30)

    def priced(self, performance: Performance) -> Any:
        pairs = zip(performance, self.weights, strict=True)
        return sum(figure * weight for figure, weight in pairs if weight.any())

    def evaluated(self, Q: Floats, r: Floats) -> tuple[Floats, Floats]:
        """The priced cost and what is missed, whether or not the policy is allowed."""
        performance = self.room.performance(Q, r)
        short = self.room.missed(Q, r, performance.share_short)
        return self.priced(performance) + np.zeros_like(short), short

    def if_allowed(self, Q: Floats, r: Floats, value: Floats, short: Floats) -> Floats:
        return np.where(keeps_to(self.most_short, self.most_stock, Q + r, short), value, np.inf)

    def value(self, Q: Floats, r: Floats) -> Floats:
        """The priced cost; infinite where the policy misses its target or passes its cap."""
        return self.if_allowed(Q, r, *self.evaluated(Q, r))


def keeps_to(most_short: Floats, most_stock: Floats, top: Floats, short: Floats) -> Mask:
    return (short <= most_short) & (top <= most_stock * (1 + 1e-14))
