"""Morton's myopic policy for lost sales: order for the one review period that the order serves.

A stock position cannot tell how much of it will still be there on the day of arrival, since demand
that finds no stock takes none. So the stock left on that day is worked out with its uncertainty,
and the order is the newsvendor's for the review period that follows, less that stock.
"""

from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats, Mask, Rows, round_nearest, round_up
from qrcore.distributions import selection
from qrcore.distributions.mixed import Mixed
from qrcore.inputs.fields import DAYS_IN
from qrcore.inputs.problem import Inventory, Problem, Terms

# A smallest order of over this share of a review's demand is a lot that serves several reviews.
_SMALL_LOT = 0.5
_SURE = 1 - 1e-9
# Whole units that vary less than Poisson demand follow a smooth curve, unless they are very few.
_NEARLY_POISSON, _FEW_UNITS = 0.9, 3


def applies(problem: Problem) -> Mask:
    """Rows with lost sales and a review, planned on a shortage cost alone, and free to order."""
    inventory, settings = problem.inventory, problem.settings
    if not settings.lost_sales or settings.overall_fill_rate or settings.method == "paper":
        return np.zeros(len(inventory), dtype=bool)
    terms, demand = inventory.terms, inventory.demand
    of_demand_alone = demand.mean * (demand.lump + demand.level_variance * demand.mean)
    return (
        is_priced(inventory)
        & (terms.order_cost == 0)
        & (terms.review_period > 0)
        & (terms.least_order <= np.maximum(_SMALL_LOT * demand.review_mean, 1))
        & (demand.sd**2 <= of_demand_alone * (1 + 1e-6))
        & np.isinf(terms.least_safety_factor)
    )


def is_priced(inventory: Inventory) -> Mask:
    terms = inventory.terms
    return (
        inventory.active & (terms.shortage_cost > 0) & (terms.fill_target + terms.cycle_target == 0)
    )


def overage_cost(terms: Terms) -> Floats:
    return terms.holding_cost * terms.review_period / DAYS_IN["years"]


def critical_fractile(terms: Terms, shortage_cost: Floats) -> Floats:
    """A unit too many is held for a review period, and a unit too few is a sale lost."""
    return np.minimum(shortage_cost / (shortage_cost + overage_cost(terms)), _SURE)


@dataclass(frozen=True, eq=False)
class Spread(Rows):
    """Demand with a mean of m has a variance of lump·m + level_variance·m²."""

    lump: Floats
    level_variance: Floats
    counted: Mask

    def around(self, mean: Floats) -> Mixed:
        variance = mean * (self.lump + self.level_variance * mean)
        counts = self.counted & ((self.lump >= _NEARLY_POISSON) | (mean < _FEW_UNITS))
        variance = np.maximum(variance, mean * counts)
        kind = np.where(counts, selection.NEGATIVE_BINOMIAL, selection.GAMMA)
        return Mixed.fitted(kind, mean, np.sqrt(variance))

    def mean_for(self, variance: Floats) -> Floats:
        root = np.sqrt(self.lump**2 + 4 * self.level_variance * variance)
        return 2 * variance / np.maximum(self.lump + root, 1e-100)


def needed_supply(
    supply: Floats, demand: Floats, review_demand: Floats, spread: Spread, fractile: Floats
) -> tuple[Floats, Floats]:
    """The stock position to order up to, and the mean sales before the order arrives.

    At that position the review period that follows has the chance `fractile` of losing no sale.
    Deliveries cut the lead time into pieces. For each, `supply` is all the stock that has come by
    then, and `demand` the mean; both are pieces × rows. Sales so far are carried from piece to
    piece by their first two moments, as a sure part plus demand of the usual shape. That is exact
    where the shelf is surely empty, surely sold out or never short.
    """
    sure, unsure = np.zeros((2, len(fractile)))
    for stock, mean in zip(supply, demand, strict=True):
        if not mean.any():
            continue
        asked, room = spread.around(unsure + mean), np.maximum(stock - sure, 0)
        at = asked.at(room)
        squared = 2 * at.second_loss + at.loss * asked.discrete
        variance = asked.sd**2 - squared - at.loss * (at.loss + 2 * (room - asked.mean))
        sold = np.clip(asked.mean - at.loss, 0, room)
        left = np.minimum(spread.mean_for(np.maximum(variance, 0)), sold)
        # A row with fewer deliveries than the others has pieces of no length.
        sure, unsure = np.where(mean > 0, (sure + sold - left, left), (sure, unsure))
    asked = spread.around(unsure + review_demand)
    level = asked.quantile(fractile)
    # Between whole numbers the chance is interpolated, since the sure part need not be whole.
    below = asked.at(level - 1)
    step = np.clip((fractile - 1 + below.tail) / np.maximum(below.density, 1e-300), 1e-6, 1)
    smooth = level - 0.5 * spread.counted * (asked.sd > 0)
    return sure + np.where(asked.discrete, level - 1 + step, smooth), sure + unsure


def in_lots(shortfall: Floats, terms: Terms) -> Floats:
    """Single units are ordered up to the need, and packs or minimums to the nearest."""
    step, least = terms.order_step, terms.least_order
    order = np.where(step == 1, round_up(shortfall), round_nearest(shortfall, step))
    return np.where(order >= 0.5 * least, np.maximum(order, least), 0)
