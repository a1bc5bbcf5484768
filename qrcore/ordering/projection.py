"""Projects today's stock through the open orders at mean demand, as time-phased netting does."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, Rows, counting_within, round_up
from qrcore.inputs.problem import Demand

_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class Requirements(Rows):
    """Mean demand from today, in days. Past the last period it goes on at the average of all."""

    mean: Floats  # coming periods × components
    period_days: float

    def by(self, days: Floats) -> Floats:
        """The demand from today until then."""
        totals, rates = self._pieces()
        periods, rows = days / self.period_days, np.arange(len(days))
        whole = np.minimum(periods, len(self.mean)).astype(np.intp)
        return totals[whole, rows] + (periods - whole) * rates[whole, rows]

    def days_to_use(self, amount: Floats) -> Floats:
        """How long until demand passes this amount; infinite if it never does."""
        totals, rates = self._pieces()
        amount, rows = np.maximum(amount, 0), np.arange(len(amount))
        whole = (totals[1:] <= amount).sum(axis=0)
        left, rate = amount - totals[whole, rows], rates[whole, rows]
        rest = np.divide(left, rate, out=np.full(len(left), np.inf), where=rate > 0)
        return (whole + rest) * self.period_days

    def _pieces(self) -> tuple[Floats, Floats]:
        totals = np.vstack([np.zeros_like(self.mean[:1]), np.cumsum(self.mean, axis=0)])
        return totals, np.vstack([self.mean, totals[-1] / len(self.mean)])


class Receipts(NamedTuple):
    """The open orders, sorted by row and then by day."""

    row: Indices
    quantity: Floats
    day: Floats  # from today, and not before it


class Projection(NamedTuple):
    # For each row:
    lost: Floats  # demand that goes away before an order placed today arrives, beyond the usual
    uncounted: Floats  # on order, but too late to stand in for today's order
    surplus: Floats  # how much of that is not used up by demand before it arrives
    runs_out: Floats  # days; infinite if it never does
    # For each receipt:
    late: Mask  # due after an order placed today would arrive
    after_stockout: Mask


def usual_loss(demand: Demand, reorder_point: Floats, fill_rate: Floats) -> Floats:
    """The loss within a lead time that a policy was set for, and that so must not cut its orders.

    It is at least enough to leave an empty shelf a review's demand and one SD of it on arrival.
    Counting more would take the fill rate below what was promised.
    """
    review = demand.review_mean
    kept = review + np.sqrt(review * (demand.lump + demand.level_variance * review))
    return np.nan_to_num(
        np.maximum((1 - fill_rate) * demand.mean, demand.mean + kept - reorder_point)
    )


def project(
    net: Floats,
    receipts: Receipts,
    demand: Requirements,
    lead_time: Floats,
    review_period: Floats,
    reorder_point: Floats,
    usual: Floats,
    lost_sales: bool,
) -> Projection:
    """`net` is on hand less what is owed, and `usual` the lost demand that is not to be counted.

    A late receipt counts in full if the stock lasts until it comes. If not, it counts only for the
    demand from its due date to the end of the protection interval.
    """
    supply, runs_out = net.copy(), np.where(net < 0, 0, np.inf)
    lost, gone, uncounted, unused = np.zeros((4, len(net)))
    usable = np.full(len(net), np.inf)
    # With no more than r counted as lost, an empty shelf with nothing on order is always reordered.
    most_lost = np.minimum(demand.by(lead_time), np.maximum(reorder_point, 0) + usual) * lost_sales
    protected = demand.by(lead_time + review_period)
    waiting = demand.take(receipts.row).by(receipts.day)
    late = receipts.day > round_up(lead_time)[receipts.row]
    after_stockout = np.zeros(len(late), dtype=bool)

    turn = counting_within(np.bincount(receipts.row, minlength=len(net)))[1]
    for at in np.split(np.argsort(turn, kind="stable"), np.cumsum(np.bincount(turn))[:-1]):
        rows, quantity, wanted = receipts.row[at], receipts.quantity[at], waiting[at]
        gap = (wanted * (1 - _SLACK) > supply[rows] + gone[rows]) & (receipts.day[at] > 0)
        after_stockout[at] = gap
        first = rows[gap & np.isinf(runs_out[rows])]
        runs_out[first] = demand.take(first).days_to_use(supply[first])

        exposed = late[at] & gap & np.isinf(usable[rows])
        usable[rows[exposed]] = np.maximum(protected[rows] - wanted, 0)[exposed]
        unused[rows[exposed]] = wanted[exposed]
        counted = np.minimum(quantity, usable[rows])
        usable[rows] -= counted
        uncounted[rows] += quantity - counted

        on_shelf = np.maximum(supply[rows], 0)
        lost[rows] = np.maximum(lost[rows], np.minimum(wanted, most_lost[rows]) - on_shelf)
        gone[rows] = np.maximum(gone[rows], (wanted - on_shelf) * lost_sales)
        supply[rows] += quantity
    return Projection(
        np.maximum(np.maximum(lost, most_lost - np.maximum(supply, 0)) - usual, 0),
        uncounted,
        np.maximum(uncounted - unused, 0),
        np.where(np.isinf(runs_out), demand.days_to_use(supply), runs_out),
        late,
        after_stockout,
    )
