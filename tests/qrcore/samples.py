"""Tables for the tests: the paper's, and seeded random ones."""

import numpy as np
import pytest
from hypothesis import strategies as st

seeds = st.integers(0, 2**32 - 1)


def each_seed(count):
    """For a slow test. Shrinking a seed that fails would take minutes, and simplify nothing."""
    return pytest.mark.parametrize("seed", range(count))


PAPER = {
    "order_cost": [700, 40, 20],
    "unit_price": [150, 3, 2],
    "annual_demand": [10_000, 4_000, 6_000],
    "holding_cost": [6, 0.7, 0.4],
    "shortage_cost": [8, 1, 0.7],
    "lead_time_demand": [300, 100, 170],
    "lead_time_demand_sd": [40, 15, 20],
    "correlation": [None, 0.5, 0.8],
    "service_cost": [4_000, 200, 150],
}
PAPER_LIMITS = {"budget": 150_000, "confidence": 0.9031}


def spread(rng, low, high, count=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), count))


def family(rng, count, service_cost=(10, 1e6), correlation=(0, 0.9), variation=(0.05, 0.4)):
    price, mean = spread(rng, 1, 200, count), spread(rng, 20, 600, count)
    return {
        "role": ["necessary"] + ["optional"] * (count - 1),
        "order_cost": spread(rng, 5, 500, count),
        "unit_price": price,
        "annual_demand": mean * spread(rng, 5, 50, count),
        "holding_cost": price * rng.uniform(0.05, 0.3, count),
        "shortage_cost": price * spread(rng, 0.05, 20, count),
        "lead_time_demand": mean,
        "lead_time_demand_sd": mean * rng.uniform(*variation, count),
        "correlation": np.append(0, rng.uniform(*correlation, count - 1)),
        "service_cost": spread(rng, *service_cost, count),
    }


def slow_movers(rng, count):
    """Components small enough to try every whole policy of."""
    names = rng.choice(["normal", "gamma", "poisson", "negative binomial"], count)
    price, mean = spread(rng, 5, 100, count), spread(rng, 0.5, 15, count)
    sd = np.select(
        [names == "poisson", names == "negative binomial"],
        [np.sqrt(mean), np.sqrt(mean * rng.uniform(1.2, 5, count))],
        mean**0.7 * spread(rng, 0.2, 2, count),
    )
    return {
        "distribution": names,
        "order_cost": spread(rng, 2, 25, count),
        "unit_price": price,
        "annual_demand": mean * spread(rng, 2, 12, count),
        "holding_cost": price * rng.uniform(0.15, 0.4, count),
        "lead_time_demand": mean,
        "lead_time_demand_sd": sd,
    }


def lumpy_history(rng, count, periods):
    """Demand that comes in some periods only, in lumps of varying size."""
    chance, size = rng.uniform(0.15, 0.9, (count, 1)), spread(rng, 2, 40, (count, 1))
    lumps = np.ceil(rng.gamma(2, size / 2, (count, periods)))
    return lumps * (rng.random((count, periods)) < chance)
