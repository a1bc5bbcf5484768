"""What the whole table teaches: corrections to each item's mean and variance, by rolling origin.

Both are log-linear regressions on pure numbers, so rows of any size and unit can be pooled. A ridge
penalty leaves each item with what its own past gave, where the table has little to teach.
"""

from functools import cache

import numpy as np
from scipy.special import gammaincc, gammainccinv

from qrcore.arrays import Floats, Indices
from qrcore.forecasting.origins import Origins
from qrcore.forecasting.smoothing import half_lives
from qrcore.forecasting.sums import TINY, ratio

# One over the prior variance of a coefficient.
MEAN_RIDGE = 20
VARIANCE_RIDGE = 20
# One item's errors go together, so a table of fewer items than this is believed less.
FEW_ITEMS = 25
# No forecast is thought surer than this squared share, or than half the table's usual one if that
# is less, so that none outweighs the rest.
LEAST_DOUBT = 0.05
# The variance is calibrated on the demand beyond the level that a share of all units lie above.
# Regular demand runs short only at the end of the horizon, so the same fill rate lies further out
# in its tail than for rare lumps. These are the shares at two variances over the squared mean.
TAILS, TAIL_VARIANCES = (0.1, 0.2), (0.5, 2)
# A miss counts up to this many SDs for the mean, and this many times that level for the variance.
LARGEST_MISS = 10


def unsteadiness(origins: Origins) -> Floats:
    """From 0 for demand that never varies to 1 for rare lumps."""
    return ratio(origins.lump, origins.lump + origins.means[-2])


def _departures(origins: Origins) -> Floats:
    """The log of each exponentially weighted mean over the level."""
    floor = 0.1 * origins.means[-1] + TINY
    return np.log((origins.means + floor) / (origins.level + floor))


def mean_terms(origins: Origins, year: float) -> Floats:
    """Terms × entries. Nearly all are 0 for a steady item, so its neighbours hardly move it."""
    u = unsteadiness(origins)
    signs = np.vstack(
        [
            _departures(origins),
            np.log((origins.frequency + 0.1) / 1.1),
            np.log1p(origins.silence),
            np.clip(origins.slope * half_lives(year)[2], -1, 1),
            np.sqrt(u) / np.maximum(origins.sales, 1),
            origins.novelty,
            origins.unseen,
            origins.skew,
        ]
    )
    return np.vstack([np.ones_like(u), np.sqrt(u), u, u**3, signs, signs * u])


def correction(weights: Floats, terms: Floats) -> Floats:
    """The log of the factor that corrects a mean."""
    return np.clip(weights @ terms, -4, 2)


def fit_mean(
    terms: Floats, mean: Floats, lump: Floats, actual: Floats, weight: Floats, items: int
) -> Floats:
    """Quasi-Poisson regression of `actual` with `mean` as its offset, by Newton's method."""
    variation = ratio(lump, mean)[mean > 0]
    doubt = min(LEAST_DOUBT, float(np.median(variation)) / 2) if len(variation) else 0
    lump = lump + max(doubt, 1e-4) * mean
    actual = np.minimum(actual, mean + LARGEST_MISS * np.sqrt(lump * mean))
    weight = ratio(weight, lump)
    weights, ridge = np.zeros(len(terms)), MEAN_RIDGE * (1 + (FEW_ITEMS / max(items, 1)) ** 2)
    for step in range(4):
        fitted = mean * np.exp(correction(weights, terms))
        if step % 2 == 0:
            curvature = (terms * (weight * fitted)) @ terms.T
        weights += _step(terms, curvature, weight * (actual - fitted), weights, ridge)
    return weights


def _step(terms: Floats, curvature: Floats, score: Floats, weights: Floats, ridge: float) -> Floats:
    """Newton's, shortened where it would move the fit too far."""
    gradient = terms @ score - ridge * weights
    step = np.linalg.solve(curvature + ridge * np.eye(len(terms)), gradient)
    return step / max(1, 1.5 * np.sqrt(np.sum((step @ terms) ** 2) / max(len(score), 1)))


def own_lump(origins: Origins, typical: float) -> Floats:
    """An item with few errors leans on the table's `typical` lump, as a share of its own size."""
    doubt = 1 / (1 + origins.errors)
    return ((1 - doubt**2) * origins.lump + doubt**2 * typical * origins.size) * (1 + doubt)


def own_spread(origins: Origins, typical: float) -> Floats:
    """The variance over the horizon for each unit of mean, as the item's own errors give it."""
    return own_lump(origins, typical) * np.sqrt(np.maximum(origins.excess, 0.5))


def variance_terms(origins: Origins, mean: Floats, spread: Floats, horizon: Indices) -> Floats:
    u = unsteadiness(origins)
    variation = np.clip(ratio(spread, mean, 1.0), 0.003, 30)
    rise = np.log(np.clip(ratio(mean / horizon, origins.means[-2], 1.0), 0.1, 10))
    return np.vstack(
        [
            np.ones_like(u),
            u,
            np.log(variation) / 2,
            np.log(np.minimum(variation, 1)) / 2,
            rise,
            np.maximum(rise, 0),
            np.log(np.clip(origins.excess, 0.1, 30)),
            np.log(np.clip(origins.recent, 0.1, 10)),
            np.log(horizon) / 2,
            np.log1p(np.var(_departures(origins)[:4], axis=0) / variation),
            np.log1p(origins.silence),
            1 / np.sqrt(np.maximum(origins.sales, 1)),
            origins.novelty,
            2 * origins.skew,
            np.log(origins.sale_chance + 0.02) / 2,
        ]
    )


def variance_factor(weights: Floats, terms: Floats) -> Floats:
    return np.exp(np.clip(weights @ terms, -2, 4))


@cache
def _tails() -> tuple[Floats, Floats]:
    """For gamma curves of mean 1, by log variance: the tail's level, the mean demand beyond it, and
    the share of that which a rise in log variance saves.
    """
    logs = np.linspace(-14, 9, 231)
    shape = np.exp(-logs)
    tail = np.interp(logs, np.log(TAIL_VARIANCES), TAILS)
    level = gammainccinv(shape + 1, tail) / shape
    chance = gammaincc(shape, level * shape)
    shortage = tail - level * chance
    gain = (chance * np.gradient(level, logs) + np.gradient(shortage, logs)) / shortage
    return logs, np.array([level, shortage, gain])


def _tail(log_variance: Floats) -> Floats:
    logs, table = _tails()
    place = np.clip((log_variance - logs[0]) / (logs[1] - logs[0]), 0, len(logs) - 1.001)
    below = place.astype(np.intp)
    return table[:, below] + (place - below) * np.diff(table)[:, below]


def fit_variance(
    terms: Floats, mean: Floats, spread: Floats, actual: Floats, weight: Floats
) -> Floats:
    """Weights at which the share of demand beyond a high level is what gamma curves expect.

    That is the shortage that a fill rate counts. The equations are solved by Fisher scoring.
    """
    variance = spread / mean
    level = _tail(np.log(variance))[0]
    actual = np.minimum(actual / mean, level + LARGEST_MISS * np.maximum(level - 1, variance))
    weight = weight / (3 * (1 + level))
    weights = np.zeros(len(terms))
    for _ in range(7):
        level, shortage, gain = _tail(np.log(variance * variance_factor(weights, terms)))
        surplus = np.maximum(actual - level, 0) / shortage - actual
        curvature = (terms * (weight * gain * (1 + np.clip(surplus, -1, 9) / 2))) @ terms.T
        weights += _step(terms, curvature, weight * surplus, weights, VARIANCE_RIDGE)
    return weights
