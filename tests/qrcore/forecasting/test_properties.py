from dataclasses import replace
from datetime import date

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from qrcore.inputs.records import DemandHistory
from qrcore.inputs.timeline import period_start
from tests.qrcore.forecasting.histories import (
    DAYS,
    MONTHS,
    WEEKS,
    mixed_table,
    plan_of,
    predicted,
    problem_of,
    record,
)
from tests.qrcore.samples import each_seed, seeds


@each_seed(8)
def test_a_higher_target_never_gives_less_service(seed):
    history, whole = mixed_table(seed), bool(seed % 2)
    plans = [plan_of(history, fill_rate_target=t, whole_units=whole) for t in (0.8, 0.95, 0.999)]
    sold = plans[0].annual_demand > 0
    for plan, target in zip(plans, (0.8, 0.95, 0.999), strict=True):
        # The demand planned for is the same, so the promises can be compared.
        assert plan.covered_demand_sd[sold] == approx(plans[0].covered_demand_sd[sold])
        assert (plan.fill_rate[sold] >= target).all()
    assert (np.diff([plan.fill_rate[sold] for plan in plans], axis=0) >= -1e-9).all()
    assert (np.diff([plan.reorder_point[sold] for plan in plans], axis=0) >= 0).all()


@given(seeds)
@settings(max_examples=8)
def test_later_periods_change_nothing_in_an_earlier_forecast(seed):
    history = mixed_table(seed)
    origins = range(3, history.shape[1] - 1, 3)
    other = history.copy()
    other[:, origins[-1] :] = 1000 * np.random.default_rng(seed).normal(size=(len(other), 1))
    replays = (record(each).at_origins(origins, 12) for each in (history, other))
    for one, two in zip(*replays, strict=True):
        assert np.array_equal(one.forecast.mean, two.forecast.mean)
        assert np.array_equal(one.forecast.lump, two.forecast.lump)
        assert np.array_equal(one.forecast.level_variance, two.forecast.level_variance)


@each_seed(4)
def test_a_replay_starts_from_the_plan_that_would_have_been_made(seed):
    history = mixed_table(seed)
    origin, first = history.shape[1] - 2, date(2020, 1, 1)
    whole = problem_of(DemandHistory(history, first)).history
    then = plan_of(history[:, :origin], today=period_start(first, whole.period_days, origin))
    replayed = plan_of(next(whole.histories_at([origin])))
    assert replayed.reorder_point == approx(then.reorder_point, rel=1e-9)
    assert replayed.order_quantity == approx(then.order_quantity, rel=1e-9)


@given(seeds, st.sampled_from([1e-3, 12, 1e6]))
@settings(max_examples=25)
def test_the_unit_of_quantity_changes_only_the_scale_of_a_forecast(seed, unit):
    history = mixed_table(seed)
    one, two = predicted(history).forecast, predicted(history * unit).forecast
    assert two.mean / unit == approx(one.mean, rel=1e-6, abs=1e-9)
    assert two.lump / unit == approx(one.lump, rel=1e-6, abs=1e-9)
    assert two.level_variance == approx(one.level_variance, rel=1e-6, abs=1e-9)


@each_seed(4)
def test_the_unit_of_quantity_changes_only_the_scale_of_a_plan(seed):
    history = mixed_table(seed)
    kilos, grams = plan_of(history), plan_of(1000 * history, {"unit_price": 0.01})
    assert grams.total_cost == approx(kilos.total_cost, rel=1e-6)
    assert grams.reorder_point / 1000 == approx(kilos.reorder_point, rel=1e-3, abs=1e-6)


@given(seeds)
@settings(max_examples=15)
def test_the_order_of_the_rows_plays_no_part(seed):
    history = mixed_table(seed)
    one, two = predicted(history).forecast, predicted(history[::-1]).forecast
    assert two.mean[:, ::-1] == approx(one.mean, rel=1e-6, abs=1e-9)
    assert two.lump[::-1] == approx(one.lump, rel=1e-6, abs=1e-9)


@given(seeds, st.sampled_from([1.0, 4.0, MONTHS, WEEKS, DAYS]))
@settings(max_examples=150)
def test_any_history_gives_finite_figures_that_are_not_wild(seed, year):
    rng = np.random.default_rng(seed)
    values = rng.choice([0, 0, 1, 2, 7.5, 1e-6, 1e9, -3, np.nan], rng.integers(1, 5))
    history = rng.choice(values, (rng.integers(1, 6), rng.choice([1, 2, 3, 6, 13, 14, 25, 60])))
    given_as = replace(record(history, year), horizon=rng.choice([0, 0.2, 3, 500], len(history)))
    forecast = given_as.predict(13, scored=True).forecast
    for figures in (forecast.mean, forecast.lump, forecast.level_variance):
        assert np.isfinite(figures).all() and (figures >= 0).all()
    assert (forecast.mean <= 5 * np.nan_to_num(history).clip(0).max(axis=1)).all()
