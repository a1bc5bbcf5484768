import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from qrcore.forecasting.cleaning import cut_short, net_returns
from tests.qrcore.forecasting.histories import DAYS, MONTHS, WEEKS, noisy, predicted


def netted(history):
    return net_returns(np.array(history, dtype=float)[:, None])[:, 0].tolist()


def marked(mask):
    return np.flatnonzero(mask[:, 0]).tolist()


def with_values(mean, periods, values):
    history = noisy(np.full(periods, mean))
    history[list(values)] = list(values.values())
    return history


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ([0, 0, 0, 50, 0, 3, -50], [0, 0, 0, 0, 0, 3, 0]),
        ([4, 4, 4, -6], [4, 2, 0, 0]),
        ([-5, 2, -9], [0, 0, 0]),
        # 1,000 came back in a month that sold its usual 10.
        ([10, 10, 10, 1010, -990], [10, 10, 10, 10, 10]),
    ],
)
def test_a_return_is_taken_off_its_order(history, expected):
    assert netted(history) == expected


@given(st.lists(st.integers(-50, 100), min_size=1, max_size=12))
def test_netting_keeps_the_total_while_returns_are_of_what_was_sold(history):
    result = netted(history)
    assert min(result) >= 0
    if np.cumsum(history).min() >= 0:
        assert sum(result) == approx(sum(history))


@pytest.mark.parametrize(
    ("mean", "periods", "year", "spikes"),
    [
        (100, 24, MONTHS, {23: 3000}),
        (100, 24, MONTHS, {3: 900, 20: 1500}),
        (100, 6, MONTHS, {2: 2000}),
        (2, 104, WEEKS, {40: 300}),
        (2, 156, WEEKS, {140: 90}),
        (30, 200, DAYS, {150: 800}),
    ],
)
def test_a_spike_in_steady_demand_is_damped(mean, periods, year, spikes):
    made = predicted(with_values(mean, periods, spikes), year)
    assert marked(made.cleaned.spikes) == list(spikes)
    assert made.forecast.mean[:7].mean() == approx(mean, rel=0.2)


@pytest.mark.parametrize(
    "history",
    [
        [0, 0, 50, 0, 0, 0, 400, 0, 20, 0, 0, 0, 0, 90, 0, 0, 0, 0, 0, 3000, 0, 0, 30, 0],
        with_values(100, 24, {11: 900, 23: 1000}),
        with_values(100, 24, {22: 900, 23: 1000}),
        [with_values(100, 18, {11: 900})] * 5,
    ],
    ids=["lumps", "a yearly peak", "a step up", "a peak that the table shares"],
)
def test_what_is_no_one_off_is_kept(history):
    assert not predicted(history).cleaned.spikes.any()


def test_a_run_of_zeros_in_steady_demand_is_left_out():
    made = predicted(with_values(40, 80, dict.fromkeys(range(70, 76), 0)), WEEKS)
    assert marked(made.cleaned.gaps) == list(range(70, 76))
    assert made.forecast.mean[0, 0] == approx(40, rel=0.1)


def test_zeros_that_chance_or_the_season_explains_are_demand():
    slow = noisy(np.full(104, 0.7), items=200)
    assert predicted(slow, WEEKS).cleaned.gaps.any(axis=0).mean() <= 0.02
    summers = [0, 0, 0, 0, 50, 100, 150, 80, 0, 0, 0, 0] * 3
    for months in (20, 24, 28, 36):
        assert not predicted(noisy(summers[:months])).cleaned.gaps.any()


def test_an_unfinished_last_period_is_told_from_a_yearly_lull():
    def table(*low):
        return noisy(np.where(np.isin(np.arange(30), low), 40, 100), items=8).T

    assert cut_short(table(29), MONTHS)
    assert not cut_short(table(), MONTHS) and not cut_short(table(5, 17, 29), MONTHS)
