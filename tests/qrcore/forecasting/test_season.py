"""Each forecast is held against the mean that its history was drawn from."""

import numpy as np
import pytest
from pytest import approx

from tests.qrcore.forecasting.histories import DAYS, WEEKS, coming, noisy, predicted

DECEMBER = [100] * 11 + [600]
SUMMER = [0, 0, 0, 0, 50, 100, 150, 80, 0, 0, 0, 0]


@pytest.mark.parametrize("year", [DECEMBER, SUMMER], ids=["December", "summer"])
@pytest.mark.parametrize("months", [24, 28, 35])
def test_one_item_shows_its_season_in_two_years(year, months):
    mean = np.tile(year, 4)
    assert coming(noisy(mean[:months])) == approx(mean[months:][:12], rel=0.25, abs=10)


def test_items_too_slow_to_show_a_season_take_the_tables():
    mean = np.tile(np.array(DECEMBER) / 300, 3)
    forecast = predicted(noisy(mean[:24], items=400)).forecast.mean.mean(axis=1)
    assert forecast == approx(mean[24:], rel=0.25)


def test_opposite_seasons_in_one_table_are_both_found():
    wave = np.cos(np.arange(48) * np.pi / 6)
    mean = np.repeat([20 + 12 * wave, 20 - 12 * wave, 20 + 0 * wave], 20, axis=0)
    forecast = predicted(noisy(mean[:, :36])).forecast.mean.T.reshape(3, 20, 12).mean(axis=1)
    assert forecast == approx(mean[::20, 36:], abs=2.5)


def test_a_peak_that_the_table_shared_once_is_expected_again():
    assert coming(noisy(np.tile(DECEMBER, 2)[:18], items=10))[5] == approx(600, rel=0.15)
    assert 400 < coming(noisy(DECEMBER, items=10))[11] < 650


@pytest.mark.parametrize("mean", [0.5, 20, 500])
def test_noise_is_not_taken_for_a_season(mean):
    forecast = predicted(noisy(np.full(130, mean), items=60), WEEKS).forecast.mean
    # An index taken at face value from two years would vary by 0.7 of a week's SD.
    assert forecast.std(axis=0).mean() < 0.1 * np.sqrt(mean)


def test_the_ramp_after_a_launch_is_not_taken_for_a_season():
    forecast = coming([0] * 18 + [10, 30, 60, 90, 100, 105])
    assert (np.diff(forecast[2:]) >= 0).all()


@pytest.mark.parametrize("days", [30, 200, 800])
def test_daily_demand_follows_the_weekdays(days):
    mean = np.tile([40, 40, 40, 40, 60, 120, 0], 120)
    assert coming(noisy(mean[:days]), DAYS)[:14] == approx(mean[days:][:14], rel=0.2, abs=3)
