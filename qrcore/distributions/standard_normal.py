"""The standard normal functions of the model: φ, G and L."""

import math

import numpy as np
from scipy.special import erfcx, ndtr

from qrcore.arrays import Floats

PEAK = 1 / math.sqrt(2 * math.pi)


def density(z: Floats) -> Floats:
    return PEAK * np.exp(-0.5 * z * z)


def tail(z: Floats) -> Floats:
    """G(z) = 1 − Φ(z)."""
    return ndtr(-z)


def loss(z: Floats) -> Floats:
    """L(z) = φ(z) − z·G(z), with φ factored out so that the far tail keeps its digits."""
    size = np.abs(z)
    mills_ratio = math.sqrt(math.pi / 2) * erfcx(size / math.sqrt(2))
    return density(np.minimum(size, 40)) * np.maximum(1 - size * mills_ratio, 0) + np.maximum(-z, 0)
