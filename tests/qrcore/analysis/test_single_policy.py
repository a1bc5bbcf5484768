import numpy as np
import pytest
from pytest import approx

from qrcore import QRError
from qrcore.analysis.single_policy import fill_rate, reorder_point
from tests.qrcore import oracle


def test_rossetti_poisson_fill_rates():
    rates = fill_rate(5, [7, 8, 9, 10, 11], 7.5, 7.5**0.5, "poisson")
    assert rates == approx([0.7492, 0.8357, 0.8990, 0.9417, 0.9683], abs=5e-5)
    assert reorder_point([0.83, 0.84, 0.95], 7.5, 7.5**0.5, 5, "poisson").tolist() == [8, 9, 11]


def test_taha_buffer_stock():
    assert reorder_point(0.95, 200, 10 * 2**0.5) == approx(223.26, abs=0.005)


def test_a_wide_negative_binomial():
    assert reorder_point(0.95, 600, 830, distribution="negative binomial") == 2269


@pytest.mark.parametrize(
    ("name", "sd"), [("normal", 2), ("gamma", 9), ("poisson", 6**0.5), ("negative binomial", 7)]
)
def test_fill_rates_agree_with_summing_the_distribution(name, sd):
    Q, r, _, expected, _ = oracle.whole_policies(name, 6, sd, 12, 30)
    assert fill_rate(Q, r, 6, sd, name) == approx(expected, abs=1e-9)
    enough = (Q == 4) & (expected >= 0.9)
    assert np.ceil(reorder_point(0.9, 6, sd, 4, name)) == r[enough].min()


def test_without_spread_the_shortage_is_the_gap_below_the_demand():
    assert fill_rate(100, [40, 50, 60], 50, 0) == approx([0.9, 1, 1])
    assert reorder_point(0.9, 50, 0, 100) == approx(40)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fill_rate(0, 1, 1, 1), "Order quantity is 0"),
        (lambda: fill_rate(1, 1, 4, 3, "poisson"), "has SD 2, not 3"),
        (lambda: fill_rate(1, 1, 4, 1, "weibull"), "weibull"),
        (lambda: reorder_point(1, 1, 1), "100%"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(QRError, match=cause):
        call()
