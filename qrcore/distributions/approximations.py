"""G and L, exact and as approximated by the paper and by the work that it cites."""

import numpy as np
from numpy.typing import ArrayLike

from qrcore.arrays import Floats
from qrcore.distributions import standard_normal
from qrcore.errors import InputError

# Equation (12), in t = φ(z): a quadratic from the joint on, and a line before it.
JOINT = 0.26
QUADRATIC = (2.4069, 0.1033)
LINE = (7.7382, -2.5871)

DAS = {"das": (0.79838, 0.39694, -0.0000044), "das1985": (0.98265, 0.37377, 0.0000055)}


def g_exact(z: ArrayLike) -> Floats:
    return standard_normal.tail(_finite(z))


def l_exact(z: ArrayLike) -> Floats:
    return standard_normal.loss(_finite(z))


def g_approx(z: ArrayLike) -> Floats:
    """Equation (12). Below 0 it is 1 − G(−z), and the quadratic goes on above 3."""
    z = _finite(z)
    t = standard_normal.density(np.clip(z, -40, 40))
    g = np.where(np.abs(z) >= JOINT, (QUADRATIC[0] * t + QUADRATIC[1]) * t, LINE[0] * t + LINE[1])
    return np.where(z < 0, 1 - g, g)


def l_approx(z: ArrayLike, method: str = "das") -> Floats:
    """Das's or Herron's L. Below 0 it is L(−z) − z, as for the exact function."""
    z = _finite(z)
    size = np.abs(z)
    name = method.strip().lower()
    if name == "herron":
        # The paper prints 0.576 for 1.576; docs/model.md says why we take that for a misprint.
        fitted = np.where(size <= 1, 0.44 * np.exp(-1.576 * size), 1.5792 * np.exp(-2.6879 * size))
    elif name in DAS:
        fitted = np.maximum(np.polyval(DAS[name], standard_normal.tail(size)), 0)
    else:
        raise InputError(f'Method is "{method}". Enter das, das1985 or herron.')
    return fitted + np.maximum(-z, 0)


def _finite(z: ArrayLike) -> Floats:
    values = np.asarray(z, dtype=float)
    if not np.isfinite(values).all():
        raise InputError("z is not a finite number. Enter a number.")
    return values
