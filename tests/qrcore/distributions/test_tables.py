import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from qrcore.distributions import selection
from qrcore.distributions.mixed import Mixed
from tests.qrcore import oracle


@given(st.floats(0.01, 300), st.floats(1.001, 60))
def test_looked_up_or_computed_each_family_agrees_with_scipy(mean, ratio):
    kinds = np.array([selection.POISSON, selection.NEGATIVE_BINOMIAL, selection.GAMMA])
    sd = np.sqrt(mean * np.array([1, ratio, ratio]))
    demand = Mixed.fitted(kinds, np.full(3, mean), sd).tabulated()
    x = np.array([-1, 0, 1, 7, 30, 31, 254, 255, 400, 10**6], dtype=float)
    point = demand.at(np.repeat(x[:, np.newaxis], 3, axis=1))
    for row, name in enumerate(("poisson", "negative binomial", "gamma")):
        assert point.tail[:, row] == approx(oracle.frozen(name, mean, sd[row]).sf(x), abs=1e-8)
    counts = np.arange(20_000.0)
    chances = oracle.frozen("negative binomial", mean, sd[1]).pmf(counts)
    beyond = np.maximum(counts - x[:, np.newaxis], 0)
    assert point.loss[:, 1] == approx(beyond @ chances, rel=1e-6, abs=1e-6)
    assert point.second_loss[:, 1] == approx(
        beyond * (beyond - 1) / 2 @ chances, rel=1e-6, abs=1e-4
    )
