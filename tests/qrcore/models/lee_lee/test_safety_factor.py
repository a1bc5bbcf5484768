import numpy as np
from hypothesis import example, given, settings
from scipy import stats

from qrcore.models.lee_lee.safety_factor import ONE_MINIMUM, PricedCost
from tests.qrcore.oracle import unit_loss
from tests.qrcore.samples import seeds, spread


def test_each_condition_makes_psi_rise_from_zero_on():
    z = np.linspace(0, 12, 12_001)
    t, G, L = stats.norm.pdf(z), stats.norm.sf(z), unit_loss(z)
    for a_over_b, k_over_c in ONE_MINIMUM:
        slope = t / G - G / (2 * (a_over_b + L)) - z * k_over_c * t / (1 + k_over_c * t)
        assert slope.min() > 0


@settings(max_examples=10)
@given(seeds)
@example(1196)  # has a dip narrower than a cell, in which Newton's method settles
def test_the_minimum_is_no_worse_than_any_point_of_a_fine_grid(seed):
    rng, count = np.random.default_rng(seed), 500
    low = rng.choice([0, 0, -2, 0.7], count)
    cost = PricedCost(
        a=spread(rng, 1e-4, 1, count),
        b=np.ones(count),
        c=spread(rng, 1e-4, 1, count),
        e=spread(rng, 1e-3, 100, count),
        k=spread(rng, 1e-2, 100, count),
        q_low=rng.choice([0, 0, 0.1], count),
        q_high=rng.choice([np.inf, np.inf, 0.5], count),
        z_low=low,
        z_high=np.where(rng.random(count) < 0.3, low + spread(rng, 0.01, 3, count), 12),
    )

    def value(z):
        orders = cost.a + cost.b * unit_loss(z)
        Q = np.clip(np.sqrt(orders / cost.e), cost.q_low, cost.q_high)
        return orders / Q + cost.e * Q + cost.c * (z + 2) + cost.k * stats.norm.cdf(z)

    grid = cost.z_low + np.linspace(0, 1, 1_500)[:, np.newaxis] * (cost.z_high - cost.z_low)
    assert (value(cost.minimum(None, 1e-6).z) <= value(grid).min(axis=0) * (1 + 1e-7)).all()
