"""The policies that a textbook or a spreadsheet gives, to compare ours with.

Both keep to the same minimum orders, packs and whole units as ours, but to no cap or budget.
"""

from collections.abc import Sequence

import numpy as np

from qrcore.analysis import single_policy
from qrcore.analysis.scores import Policies
from qrcore.arrays import Floats, round_nearest, round_up
from qrcore.inputs.fields import DAYS_IN
from qrcore.inputs.problem import Inventory, Terms

_MONTHS_AVERAGED, _DAYS_AVERAGED = 24, 364


def textbook_policy(inventory: Inventory, fill_rate: Floats) -> Policies:
    """The EOQ, and a normal reorder point for each row's fill rate over lead time and review.

    Every row must be active.
    """
    terms, annual = inventory.terms, inventory.demand.annual
    Q, (mean, sd) = _economic(terms, annual), inventory.demand.moments_through_review()
    r = single_policy.reorder_point(np.clip(fill_rate, 1e-6, 1 - 1e-12), mean, sd, Q)
    r = round_up(r, terms.whole.astype(float))
    return Policies(*np.array([Q, r, single_policy.fill_rate(Q, r, mean, sd), annual])[:, None])


class MovingAverage:
    """The EOQ, and r = m·T + z·s·√T, with T the lead time and review period.

    At each origin m and s are those of the last 52 weeks, or of the last 24 months or longer
    periods. Under the root T is at least a week, or z could do nothing for a lead time of 0.
    """

    def __init__(
        self, history: Floats, period_days: float, origins: Sequence[int], terms: Terms
    ) -> None:
        """`history` is periods × components, NaN where not known."""
        by_month = period_days > DAYS_IN["weeks"]
        window = _MONTHS_AVERAGED if by_month else round(_DAYS_AVERAGED / period_days)
        m, s = np.array([_moments(history[max(at - window, 0) : at]) for at in origins]).swapaxes(
            0, 1
        )
        days = terms.lead_time + terms.review_period
        self._annual = m * DAYS_IN["years"] / period_days
        self._mean = m * days / period_days
        self._sd = s * np.sqrt(np.maximum(days, DAYS_IN["weeks"]) / period_days)
        self._unit = terms.whole.astype(float)
        self.Q = np.where(m > 0, _economic(terms, self._annual), 0)

    def reorder_points(self, z: float) -> Floats:
        return np.maximum(round_up(self._mean + z * self._sd, self._unit), 0)

    def policies(self, z: float) -> Policies:
        r, ordered = self.reorder_points(z), self.Q > 0
        promised = single_policy.fill_rate(np.where(ordered, self.Q, 1), r, self._mean, self._sd)
        return Policies(self.Q, r, promised, self._annual)


def _economic(terms: Terms, annual: Floats) -> Floats:
    Q = np.sqrt(2 * terms.order_cost * annual / terms.holding_cost)
    return np.maximum(round_nearest(Q, terms.order_step), terms.least_order)


def _moments(history: Floats) -> tuple[Floats, Floats]:
    """The mean and sample SD of the known periods."""
    known, demand = ~np.isnan(history), np.maximum(np.nan_to_num(history), 0)
    periods = known.sum(axis=0)
    mean = demand.sum(axis=0) / np.maximum(periods, 1)
    return mean, np.sqrt(((demand - mean) ** 2 * known).sum(axis=0) / np.maximum(periods - 1, 1))
