"""What the whole table did in each period: a one-factor model of demand over its moving average."""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats
from qrcore.forecasting.shrinkage import Prior, believed_slope
from qrcore.forecasting.smoothing import half_lives
from qrcore.forecasting.sums import by_columns, discounted, ratio, window_sums

LEAST_INDEX = 0.02
FEWEST_TO_POOL = 3
# Even a fast item strays this far from the table, as a squared share, so none outweighs the rest.
OWN_VARIATION = 0.05
LOADING = Prior(2, (0.1, 0.03, 0.04, 0.1, 0.55, 0.1, 0.04, 0.02, 0.02), caution=3)


class CommonFactor(NamedTuple):
    factor: Floats  # for each period; 1 throughout if the items do not move together
    loading: Floats  # how strongly each item follows it


@by_columns
def baseline(demand: Floats, exposure: Floats, window: int) -> Floats:
    """The centred moving average of demand for each unit of exposure."""
    return ratio(window_sums(demand, window), window_sums(exposure, window))


@by_columns
def lump_about(demand: Floats, fitted: Floats) -> Floats:
    """Each item's squared residuals for each unit of its demand."""
    residual = demand - fitted
    return ratio(np.einsum("ij,ij->j", residual, residual), demand.sum(axis=0))


def common_factor(demand: Floats, exposure: Floats, window: int) -> CommonFactor:
    periods, count = demand.shape
    factor, flat = np.ones(periods), CommonFactor(np.ones(periods), np.zeros(count))
    if np.count_nonzero(demand.any(axis=0)) < FEWEST_TO_POOL:
        return flat
    sold = window_sums(demand, window)
    for _ in range(2):
        level = ratio(sold, window_sums(exposure * factor[:, None], window))
        usual = level * exposure
        lump = lump_about(demand, usual * factor[:, None])
        weight = ratio(1.0, lump + OWN_VARIATION * level)
        share, weighted = weight * usual, weight * demand
        total = share.sum(axis=1)
        factor = np.maximum(ratio(weighted.sum(axis=1), total, 1.0), LEAST_INDEX)

    # James-Stein: keep only the part of the factor that its sampling noise cannot explain.
    concentration = ratio(np.einsum("ij,ij->i", share, share), total**2, 1.0)
    pooled = concentration < 0.5
    residual = weighted - share * factor[:, None]
    noise = ratio(np.einsum("ij,ij->i", residual, residual), (total * (1 - concentration)) ** 2)
    signal = np.sum((factor - 1) ** 2, where=pooled)
    belief = 1 - float(ratio(noise.sum(where=pooled) * (1 + 2 / np.sqrt(periods)), signal, 1.0))
    if belief <= 0:
        return flat

    # An item's own share is left out of the factor that its loading is measured on.
    others = ratio(((factor - 1) * total)[:, None] - weighted + share, total[:, None] - share)
    others *= (belief * pooled)[:, None] * usual
    loading = believed_slope(demand - usual, others, ratio(1.0, usual), LOADING)
    # Near the ends the average is not centred, and a trend shows in the factor. It is the level's.
    factor = (1 + belief * pooled * (factor - 1)) / _tilt(level, lump, window) ** belief
    return CommonFactor(factor, loading)


def _tilt(level: Floats, lump: Floats, window: int) -> Floats:
    """The table's moving average, carried on to each end at the rate at which it was changing."""
    periods = len(level)
    tilt, span = np.ones(periods), min(periods - window, window // 2)
    if span == 0:
        return tilt
    first, last = window // 2, periods - window + window // 2
    for edge, inner, sign in ((first, first + span, -1), (last, last - span, 1)):
        both = (level[edge] > 0) & (level[inner] > 0)
        weight = both * ratio(1.0, lump + OWN_VARIATION * (level[edge] + level[inner]) / 2)
        growth = ratio(np.sum(weight * level[edge]), np.sum(weight * level[inner]), 1.0)
        beyond = np.maximum(sign * (np.arange(periods) - edge), 0)
        tilt *= np.clip(np.clip(growth, 0.5, 2) ** (beyond / span), 0.5, 2)
    return tilt


def loaded(factor: Floats, loading: Floats) -> Floats:
    """Periods × components: a rise times each loading, and a fall to its power, to stay above 0."""
    each = 1 + (factor[:, None] - 1) * loading
    each[factor < 1] = np.exp(np.log(factor[factor < 1, None]) * loading)
    return each


def expected_swing(factor: Floats, season: Floats, year: float) -> Floats:
    """The forecast, after each period, of the factor over its season.

    It blends exponentially weighted means, and two that carry their rise on, by their errors over
    the next month.
    """
    sums = discounted(np.stack([factor, season], axis=1)[:, None], half_lives(year)[:, None])
    means = sums[..., 0] / sums[..., 1]
    rise = np.clip(means[:, :2] / means[:, 1:3], 0.5, 2)
    means = np.hstack([means, means[:, :2] * rise])
    seen, logs = (np.log(np.maximum(each, 0.2)) for each in (factor / season, means))
    leads = range(1, max(round(year / 12), 2) + 1)
    loss = sum(((seen[lead:, None] - logs[:-lead]) ** 2).sum(axis=0) for lead in leads)
    weight = ratio(np.min(loss), loss, 1.0) ** min(len(factor) / len(leads), 40)
    return (means * weight).sum(axis=1) / weight.sum()
