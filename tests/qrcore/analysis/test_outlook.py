from datetime import date

import numpy as np
import pytest
from pytest import approx

from qrcore import QRError
from qrcore.analysis.outlook import BAND, forecast_of, outlook
from qrcore.api import solve_problem
from qrcore.inputs.records import DemandHistory
from tests.qrcore.forecasting.histories import noisy, plan_of, problem_of

DECEMBER = [100] * 11 + [600]


def ahead(*arguments, **settings):
    problem = problem_of(*arguments, **settings)
    return outlook(problem, solve_problem(problem))


def test_a_plan_for_steady_demand_holds_all_year():
    steady = ahead(noisy(np.full(36, 100), items=5))
    assert steady.holds_for is None and not steady.moving.any()


def test_a_plan_holds_until_the_lead_time_reaches_a_peak():
    history = DemandHistory(noisy((DECEMBER * 3)[:33], items=5), date(2023, 1, 1))
    october = ahead(history)
    assert (october.holds_for, october.holds_until) == (2, date(2025, 12, 1))
    assert october.moving.all()
    assert october.reorder_point[0] == approx(plan_of(history).reorder_point)
    solved_then = plan_of(history, today=date(2025, 12, 1))
    assert october.reorder_point[2] == approx(solved_then.reorder_point, rel=0.15)


def test_a_later_reorder_point_keeps_to_the_maximum_stock():
    history, cap = noisy((DECEMBER * 3)[:33]), {"maximum_stock": 400}
    top = ahead(history, cap).reorder_point.max() + plan_of(history, cap).order_quantity[0]
    assert top == approx(400)


def test_the_band_holds_the_next_period_as_often_as_it_says():
    history = np.random.default_rng(0).gamma(6, 10, (600, 37))
    band = ahead(history[:, :36])
    inside = (band.low[0] <= history[:, 36]) & (history[:, 36] <= band.high[0])
    assert inside.mean() == approx(BAND, abs=0.06)


def test_the_band_of_a_row_without_a_history_follows_its_typed_sd():
    history = [noisy(np.full(24, 100)), np.full(24, np.nan)]
    band = ahead(history, {"demand": [None, 1000], "demand_sd": [None, 50]})
    assert band.high[0, 1] - band.low[0, 1] == approx(2 * 1.2816 * 50, rel=0.01)


@pytest.mark.parametrize(
    ("period", "cycle", "cycles"),
    [("months", DECEMBER, 3), ("weeks", [20] * 48 + [90] * 4, 3), ("days", [30] * 5 + [70, 0], 9)],
)
def test_a_formula_gets_the_plans_forecast_and_finds_the_period(period, cycle, cycles):
    history = noisy(cycle * cycles, items=3)
    planned = problem_of(history, {"unit_price": [1, 50, 9]}, period).history.forecast.mean[:12].T
    assert forecast_of(history, 12, period) == approx(planned)
    assert forecast_of(history, 12) == approx(planned)


def test_a_formula_refuses_no_periods():
    with pytest.raises(QRError, match="Enter 1 to"):
        forecast_of([[1, 2, 3]], 0)
