"""Each item's level and trend after every period, from its own past alone.

Exponentially weighted means of short to long memory, and two of Brown's linear trends, are averaged
with weights that follow their discounted errors (dynamic model averaging).
"""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.forecasting.sums import TINY, discounted, ratio, so_far

MEMORIES = 5
# The weight of each mean, and of each trend, before any error is seen.
PRIOR = np.array([0.5, 1, 1, 1, 1, 0.2, 0.2])


class Smoothed(NamedTuple):
    """Periods × components, as known at the end of each period, and free of season."""

    means: Floats  # periods × memories × components
    level: Floats  # in the next period
    slope: Floats  # a period, as a share of the level


def half_lives(year: float) -> Floats:
    """From one period to four years, in equal ratios."""
    return np.geomspace(1, 4 * max(year, 12), MEMORIES)


def smooth(demand: Floats, exposure: Floats, is_new: Mask, year: float) -> Smoothed:
    """`exposure` is the seasonal index, or 0 where demand is not known.

    Once an item `is_new`, the periods before its first sale do not count.
    """
    periods, count = demand.shape
    lives = half_lives(year)[:, None]
    started = so_far(demand > 0)
    time = np.arange(periods, dtype=float)[:, None]

    def exposed(values: Floats, half_life: Floats) -> Floats:
        sums = discounted(values[:, None], half_life)
        new = np.flatnonzero(is_new.any(axis=0))
        if len(new):
            since = discounted((values * started)[:, None, new], half_life)
            sums[..., new] = np.where(is_new[:, None, new], since, sums[..., new])
        return sums

    weights = exposed(exposure, lives) + TINY
    candidates = np.empty((periods, len(PRIOR), count))
    means = np.divide(discounted(demand[:, None], lives), weights, out=candidates[:, :MEMORIES])
    # A line runs through two means, each placed at the mean age of its periods.
    ages = time[:, None] - exposed(exposure * time, lives[1:4]) / weights[:, 1:4]
    slopes = (means[:, 1:3] - means[:, 2:4]) / np.maximum(ages[:, 1:] - ages[:, :2], 0.5)
    trended = means[:, 1:3] + slopes * (np.minimum(ages[:, :2], 2 * lives[1:3]) + 1)
    np.minimum(np.maximum(trended, means[:, 1:3] / 3), means[:, 1:3] * 2, out=candidates[:, -2:])

    # Errors are scaled as a Poisson's are, so that a time of high demand does not decide alone.
    scale = np.zeros_like(demand)
    scale[1:] = ratio(started[:-1] * exposure[1:], means[:-1, 2] + means[:-1, -1])
    losses = np.zeros_like(candidates)
    np.subtract(candidates[:-1], ratio(demand[1:], exposure[1:])[:, None], out=losses[1:])
    losses *= losses
    losses *= scale[:, None]
    losses = discounted(losses, max(year, 12))
    losses += 1e-12 * means[:, -1:] + TINY
    # The likelihood of n normal errors of unknown variance is their sum of squares to the −n/2.
    belief = np.log(np.divide(losses.min(axis=1, keepdims=True), losses, out=losses), out=losses)
    belief *= discounted(scale > 0, max(year, 12))[:, None] / 2
    np.exp(np.maximum(belief, -100, out=belief), out=belief)
    belief *= PRIOR[:, None]
    level = np.einsum("tkn,tkn->tn", belief, candidates)
    slope = ratio(np.einsum("tkn,tkn->tn", belief[:, -2:], slopes), level)
    return Smoothed(means, level / belief.sum(axis=1), slope)


def growth(slope: Floats, lead: Floats | float, year: float) -> Floats:
    """Demand `lead` periods ahead over that of the first: a damped trend that stays above 0."""
    damping = half_lives(year)[2] / np.log(2)
    change = np.clip(slope * (damping * -np.expm1((1 - lead) / damping)), -3, 1)
    return np.where(change > 0, 1 + change, np.exp(change))
