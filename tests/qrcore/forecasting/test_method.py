"""Level, trend, life cycle and spread, held against the process that made each history."""

import numpy as np
import pytest
from pytest import approx

from tests.qrcore.forecasting.histories import MONTHS, WEEKS, coming, noisy, predicted, record


@pytest.mark.parametrize("periods", [2, 6, 24])
def test_demand_that_never_varies_is_forecast_as_it_is(periods):
    assert coming([7] * periods) == approx(7)


def test_six_periods_give_a_level_and_a_spread():
    forecast = predicted(noisy(np.full(6, 50), items=300)).forecast
    assert forecast.mean[0].mean() == approx(50, rel=0.03)
    # Poisson noise is 50, and not knowing the level adds a sixth of that or more.
    assert 55 < forecast.variance(forecast.mean[0]).mean() < 110


@pytest.mark.parametrize("growth", [-0.2, 0.1, 0.3])
def test_a_trend_that_the_table_shares_is_followed_without_bias(growth):
    mean = 1000 * np.exp(growth * np.arange(62) / 12)
    forecast = predicted(noisy(mean[:60], items=60)).forecast
    assert forecast.mean[:2].mean() == approx(mean[60:].mean(), rel=0.01)


def test_a_trend_is_damped():
    steps = np.diff(coming(100 + 10.0 * np.arange(36)))
    assert 5 < steps[0] < 12 and 0 < steps[-1] < 0.7 * steps[0]


def test_a_step_is_followed():
    assert coming(noisy([100] * 20 + [300] * 4))[0] == approx(300, rel=0.15)


@pytest.mark.parametrize(("year", "before", "since"), [(MONTHS, 21, 3), (WEEKS, 90, 8)])
def test_a_new_item_is_forecast_from_its_launch(year, before, since):
    made = predicted(noisy([0] * before + [100] * since), year)
    assert made.launched[0] and made.forecast.mean[0, 0] == approx(100, rel=0.15)


@pytest.mark.parametrize(("mean", "silent"), [(50, 6), (1.5, 12)])
def test_an_item_that_stopped_selling_has_no_demand(mean, silent):
    made = predicted(noisy([mean] * 24 + [0] * silent))
    assert made.ended[0] and not made.forecast.mean.any()


def test_items_that_always_sold_rarely_keep_their_demand():
    history = 5 * noisy(np.full(60, 0.12), items=500)
    made = predicted(history)
    quiet = history.any(axis=1) & ~history[:, -12:].any(axis=1)
    assert quiet.sum() > 80 and made.ended[quiet].mean() < 0.05 and made.launched.mean() < 0.05
    assert made.forecast.mean[0, quiet].mean() == approx(0.6, rel=0.35)


def test_rare_items_are_run_down_where_the_table_shows_that_they_die():
    lives = np.random.default_rng(1).uniform(10, 90, (500, 1))
    history = 5 * noisy(0.3 * (np.arange(72) < lives))
    long_dead = (lives[:, 0] < 40) & history.any(axis=1)
    assert predicted(history).ended[long_dead].mean() > 0.8


def steady(rng, shape):
    return rng.poisson(rng.lognormal(2, 1, (shape[0], 1)), shape)


def drifting(rng, shape):
    return rng.poisson(50 * np.exp(np.cumsum(rng.normal(0, 0.08, shape), axis=1)))


def lumpy(rng, shape):
    return (rng.random(shape) < 0.25) * rng.lognormal(2, 0.7, shape)


@pytest.mark.parametrize("process", [steady, drifting, lumpy])
def test_the_spread_is_that_of_the_errors_that_follow(process):
    history = process(np.random.default_rng(2), (400, 92))
    origins, squares, variances = range(80, 90, 3), 0, 0
    for origin, made in zip(origins, record(history, WEEKS, 3).at_origins(origins, 4), strict=True):
        mean = made.forecast.cumulative(3)
        squares += np.sum((history[:, origin : origin + 3].sum(axis=1) - mean) ** 2)
        variances += made.forecast.variance(mean).sum()
    assert np.sqrt(variances / squares) == approx(1, abs=0.2)


def test_past_errors_are_shares_of_demand_beside_a_moving_averages():
    made = record([[10] * 48, 10 + np.arange(48)], horizon=1).predict(12, scored=True)
    assert made.error[0] == approx(0, abs=0.01) and made.moving_average_error[0] == 0
    # The mean of the last 24 months lags a line of slope 1 by 12.5, where demand is near 52.
    assert made.moving_average_error[1] == approx(12.5 / 52, rel=0.05) and made.error[1] < 0.03
