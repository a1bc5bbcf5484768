"""The long-run stock, service and orders of an (r, nQ) policy.

Just after a review the stock position is spread evenly over (r, r + Q], so each figure is a mean
over that window. The last axis of Q and r runs over the rows.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from qrcore.arrays import Floats, Rows
from qrcore.distributions.base import Point
from qrcore.models.long_run.protection_demand import ProtectionDemand


class Performance(NamedTuple):
    """Each figure is an array, or an `Enclosure` of its values over a range of policies."""

    share_short: Any  # 1 − fill rate
    on_hand: Any  # the mean over time
    peak_stock: Any  # the mean just after a delivery at the top of the window
    cycle_service: Any
    orders: Any  # for each unit of demand


class Window(NamedTuple):
    """A distribution at both ends of the range over which the stock position moves."""

    Q: Floats
    bottom: Point
    top: Point

    def mean_tail(self) -> Floats:
        """[n(r) − n(r + Q)]/Q, which rounding may not take outside the tail's own range."""
        mean = (self.bottom.loss - self.top.loss) / self.Q
        return np.minimum(np.maximum(mean, self.top.tail), self.bottom.tail)

    def mean_loss(self) -> Floats:
        mean = (self.bottom.second_loss - self.top.second_loss) / self.Q
        return np.minimum(np.maximum(mean, self.top.loss), self.bottom.loss)


class Windows(NamedTuple):
    lead_time: Window
    covered: Window
    drawn: Window
    withdrawal: Window | None  # from 0 to Q


@dataclass(frozen=True, eq=False)
class StockRoom(Rows):
    """The rows' demand, and what becomes of demand that finds no stock."""

    demand: ProtectionDemand
    lost_sales: bool
    # For a cycle service target under a review, as in `missed`; None if no row has one.
    stock_out_weight: Floats | None = None

    def __post_init__(self) -> None:
        if self.lost_sales:
            self.most_owed  # noqa: B018 (worked out now, so that every part taken shares it)

    @cached_property
    def most_owed(self) -> Floats:
        """On average. It is above the mean where a normal curve reaches below 0."""
        above_zero = self.demand.at(np.zeros(len(self.demand.mean)))[2].loss
        return np.maximum(self.demand.mean, above_zero) + 1e-100

    def performance(self, Q: Floats, r: Floats) -> Performance:
        """Under lost sales, an r below 0 is never reached, and nothing is ever ordered."""
        backordered = self.with_backorders(Q, r, self.windows(Q, r))
        if not self.lost_sales:
            return backordered
        lost = self.with_lost_sales(Q, r, backordered)
        if not (never := r < 0).any():
            return lost
        return Performance(*(np.where(never, *pair) for pair in zip(UNSTOCKED, lost, strict=True)))

    def cycle_service(self, Q: Floats, r: Floats, performance: Performance) -> Floats:
        """The chance of not running out while waiting for an order.

        `Performance` has it for an order that lasts many reviews. Where nearly every review
        orders, it is the chance that the stock position covers D(L + R). The lower one counts.
        """
        stream = self.demand.stream
        if stream is None or not stream.reviewed.any():
            return performance.cycle_service
        stock_out = self.through_review(Q, r).mean_tail() * stream.reviewed
        return np.minimum(performance.cycle_service, 1 - stock_out)

    def missed(self, Q: Floats, r: Floats, share_short: Floats | None = None) -> Floats:
        """What a row's targets limit: its share short, or its weighted chance of a stock-out."""
        if share_short is None:
            share_short = self.performance(Q, r).share_short
        if self.stock_out_weight is None:
            return share_short
        stock_out = self.through_review(Q, r).mean_tail()
        return np.maximum(share_short, self.stock_out_weight * stock_out)

    def through_review(self, Q: Floats, r: Floats) -> Window:
        assert self.demand.stream is not None
        demand, bottom = self.demand.stream.through_review, r + self.demand.unit
        return Window(Q, demand.at(bottom), demand.at(bottom + Q))

    def windows(self, Q: Floats, r: Floats) -> Windows:
        bottoms, tops = self.demand.at_both(r, r + Q)
        ends = (Window(Q, *pair) for pair in zip(bottoms, tops, strict=True))
        lead_time, covered, drawn = ends
        return Windows(lead_time, covered, drawn, self._withdrawal(Q))

    def orders(self, Q: Floats) -> Floats:
        """For each unit of demand, with backorders."""
        return _orders(Q, self._withdrawal(Q))

    def at_each_position(self, r: Floats, count: int) -> tuple[Floats, Floats]:
        """The share short and the stock on hand with backorders, for Q = 1 and r, r + 1, …"""
        r, one = r + np.arange(count + 1.0)[:, np.newaxis], np.ones(1)
        covered, drawn = (
            Window(one, Point(*(each[:-1] for each in at)), Point(*(each[1:] for each in at)))
            for at in self.demand.at(r)[1:]
        )
        return covered.mean_tail(), self._net_stock(one, r[:-1]) + drawn.mean_loss()

    def with_backorders(self, Q: Floats, r: Floats, windows: Windows) -> Performance:
        demand, (lead_time, covered, drawn, withdrawal) = self.demand, windows
        return Performance(
            share_short=covered.mean_tail(),
            on_hand=np.maximum(self._net_stock(Q, r) + drawn.mean_loss(), 0),
            peak_stock=np.maximum(Q + r - demand.lead_time.mean + lead_time.top.loss, 0),
            cycle_service=1 - covered.bottom.tail,
            orders=_orders(Q, withdrawal),
        )

    def with_lost_sales(self, Q: Any, r: Any, backordered: Performance) -> Performance:
        """An approximation, since no closed form is known. docs/benchmarks.md has its errors.

        With one order outstanding the share lost is b/(1 + b), for a backordered share b (Hadley
        and Whitin). With many, Little's law gives it from the stock that lost demand leaves on the
        shelf. The two are blended by the number outstanding. The constants were fitted to
        simulated stock rooms, and only arithmetic is used, so that enclosures can pass through.
        """
        demand, b = self.demand, backordered.share_short
        mean, sd = demand.lead_time.mean, demand.lead_time.sd
        review, lump = 2 * (demand.drawn_mean - mean), demand.lump
        batch = Q + lump
        outstanding = mean / batch
        owed = (backordered.on_hand - self._net_stock(Q, r)).clip(0, self.most_owed)
        # Stock that lost demand leaves: through the spread of demand, and through the batches.
        spread = 1.6 * sd * (1 - 1.9 / (1.9 + outstanding)) * (sd / (0.5 * owed + (sd + 1e-100)))
        by_spread = (spread + 0.9 * review * mean / (mean + 3 * Q)) * (1 - 1 / (1 + 1.8 * b)) / 1.8
        ragged = 3.3 * (lump + demand.unit)
        by_batch = (Q - demand.unit) * (1 - ragged / (Q + (ragged - demand.unit))) * (1 - 0.6 * b)
        left = by_spread + 0.85 * (by_batch * b)

        by_little = ((owed + left) / (left + self.most_owed)).clip(0, 1)
        by_cycle = b / (1 + b * (1 - lump / batch))
        overlap = outstanding * outstanding
        one_at_a_time = 1 / (1 + 1.5 * (overlap * overlap))
        lost = (one_at_a_time * by_cycle + (1 - one_at_a_time) * by_little).clip(0, 1)
        extra = by_spread + by_batch * (b - 0.55 * lost)
        return Performance(
            share_short=lost,
            on_hand=backordered.on_hand + extra,
            peak_stock=backordered.peak_stock + mean * lost,
            cycle_service=backordered.cycle_service,
            # Where nearly every look orders, losing demand saves no order.
            orders=backordered.orders * (1 - lost * (Q * backordered.orders).clip(0, 1)),
        )

    def _withdrawal(self, Q: Floats) -> Window | None:
        if (stream := self.demand.stream) is None:
            return None
        size, offset = stream.withdrawal, stream.withdrawal_offset
        whole = np.ones_like(offset)
        return Window(Q, Point(whole, whole, size.mean + offset, whole), size.at(Q - offset))

    def _net_stock(self, Q: Any, r: Any) -> Any:
        return 0.5 * Q + r + (0.5 * self.demand.unit - self.demand.drawn_mean)


def _orders(Q: Floats, withdrawal: Window | None) -> Floats:
    """One look at the stock places one order at most, however many times Q it is for."""
    if withdrawal is None:
        return 1 / Q
    size = withdrawal.bottom.loss
    return np.where(size > 0, withdrawal.mean_tail() / np.where(size > 0, size, 1), 1 / Q)


UNSTOCKED = Performance(share_short=1.0, on_hand=0.0, peak_stock=0.0, cycle_service=0.0, orders=0.0)
