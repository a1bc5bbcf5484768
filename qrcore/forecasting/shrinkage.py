"""How far to believe a pattern: its slope on the data, shrunk by empirical Bayes."""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats
from qrcore.forecasting.sums import by_columns, ratio

# The prior counts for as much as this many items.
PRIOR_ITEMS = 10
EM_STEPS = 15


class Prior(NamedTuple):
    """Chances of slopes that are evenly spaced from 0 to `top`."""

    top: float
    chances: tuple[float, ...]
    caution: float  # multiplies the squared standard error, as periods are not independent


def believed_slope(response: Floats, predictor: Floats, weight: Floats, prior: Prior) -> Floats:
    """For each column, the posterior mean of the weighted least-squares slope through 0.

    The prior is first moved towards what all the columns show, by the EM algorithm.
    """
    slope, variance = _slope(response, predictor, weight)
    variance = prior.caution * variance
    values = np.linspace(0, prior.top, len(prior.chances))
    distance = (slope - values[:, None]) ** 2 / (2 * variance + values[1] ** 2 / 8)
    likelihood = np.exp(distance.min(axis=0) - distance)
    mix = chances = np.array(prior.chances)
    for _ in range(EM_STEPS):
        posterior = mix[:, None] * likelihood
        posterior /= posterior.sum(axis=0)
        mix = posterior.sum(axis=1) + PRIOR_ITEMS * chances
    return np.einsum("i,ij->j", values, posterior)


@by_columns
def _slope(response: Floats, predictor: Floats, weight: Floats) -> Floats:
    """And its squared standard error."""
    weighted = weight * predictor
    information = np.einsum("ij,ij->j", weighted, predictor)
    slope = ratio(np.einsum("ij,ij->j", weighted, response), information)
    used = weighted != 0
    residual = (response - np.clip(slope, 0, 2) * predictor) * used
    squares = np.einsum("ij,ij,ij->j", weight, residual, residual)
    variance = ratio(squares, information * (used.sum(axis=0) - 2), np.inf)
    return np.array([slope, variance])
