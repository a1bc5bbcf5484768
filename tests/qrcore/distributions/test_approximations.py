import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from qrcore import QRError
from qrcore.distributions.approximations import g_approx, g_exact, l_approx, l_exact

FITTED = np.linspace(0, 3, 301)


@pytest.mark.parametrize("z", [-30, -3, 0, 0.5, 2, 8, 20, 37])
def test_exact_functions_far_into_the_tails(z):
    assert g_exact(z) == approx(math.erfc(z / math.sqrt(2)) / 2, rel=1e-12, abs=0)
    # L(z) = φ(z)·∫ u·exp(−z·u − u²/2) du, which does not underflow.
    size = abs(z)
    integral, _ = integrate.quad(
        lambda u: u * math.exp(-size * u - u * u / 2), 0, 40 / (size + 3), epsabs=0, epsrel=1e-13
    )
    assert l_exact(z) == approx(stats.norm.pdf(z) * integral + max(-z, 0), rel=1e-11, abs=0)


def test_the_papers_g_errs_as_its_fit_does():
    error = np.abs(g_approx(FITTED) - stats.norm.sf(FITTED))
    assert (error.max(), FITTED[error.argmax()]) == approx((0.0275, 0.58), abs=5e-5)
    assert g_approx(3) / stats.norm.sf(3) == approx(0.37, abs=0.005)
    assert g_approx(0) == approx(0.5, abs=1e-4)
    assert g_approx(-1.5) == approx(1 - g_approx(1.5))
    assert 0 < g_approx(5) < g_approx(3)


def test_herron_with_the_corrected_exponent():
    assert np.abs(l_approx(FITTED, "herron") - l_exact(FITTED)).max() == approx(0.041, abs=5e-4)
    assert l_approx(2, "Herron") == approx(1.5792 * math.exp(-2 * 2.6879))


@pytest.mark.parametrize(
    ("method", "a", "b", "c"),
    [("das", 0.79838, 0.39694, -0.0000044), ("das1985", 0.98265, 0.37377, 0.0000055)],
)
def test_das(method, a, b, c):
    G = stats.norm.sf(1.5)
    assert l_approx(1.5, method) == approx(a * G * G + b * G + c)
    assert l_approx(-1.5, method) == approx(1.5 + l_approx(1.5, method))


def test_refusals():
    with pytest.raises(QRError, match="das, das1985 or herron"):
        l_approx(1, "best")
    with pytest.raises(QRError, match="finite"):
        g_approx([1, np.nan])
