from datetime import date

import numpy as np
import pytest
from pytest import approx

from qrcore import QRError
from qrcore.inputs.records import DemandHistory
from tests.qrcore.forecasting.histories import noisy, plan_of, problem_of, said

JANUARY = date(2024, 1, 1)
STEADY = noisy(np.full(24, 100))


def steady_but(**periods):
    history = STEADY.copy()
    for name, value in periods.items():
        history[int(name[1:])] = value
    return history


def dated(history, **more):
    return DemandHistory(np.array(history, dtype=float, ndmin=2), JANUARY, **more)


@pytest.mark.parametrize("setting", [{"forecast": "mean"}, {"safety_margin": False}])
def test_forecast_mean_plans_on_the_plain_mean_and_sd(setting):
    history = [0, 0, 0, 0, 10, 20, 30, 40, 50, 60, 70, 2000]
    plan = plan_of(history, {"lead_time": 4}, **setting)
    assert plan.annual_demand[0] == approx(sum(history))
    assert plan.lead_time_demand[0] == approx(4 * np.mean(history))
    assert plan.lead_time_demand_sd[0] == approx(2 * np.std(history, ddof=1))
    assert plan.safety_margin is None


@pytest.mark.parametrize(
    ("history", "note"),
    [
        (steady_but(p20=3000), "one-off order: 3,000 in 2025-09 is counted as 1"),
        (
            steady_but(p20=3000, p21=-2900),
            "Returns netted against earlier demand: 2,900 in 2025-10",
        ),
        (steady_but(p19=0, p20=0, p21=0), "left out: 2025-08 to 2025-10, with 0 sold"),
        ([0] * 20 + [90, 110, 95, 105], "Launched in 2025-09; left out: the 20 periods before"),
        ([100] * 18 + [0] * 6, "Nothing sold since 100 in 2025-06: taken to have ended"),
    ],
    ids=["spike", "return", "gap", "launch", "ending"],
)
def test_each_adjustment_is_noted_on_its_row_and_can_be_overruled(history, note):
    plan = plan_of(dated([history, history]), {"adjust_history": [None, "no"]})
    assert note in plan.note[0] and note not in (plan.note[1] or "")
    assert said(plan, "Adjust history")
    as_given = problem_of(dated(history), {"adjust_history": "no"}).history
    assert as_given.demand[:, 0] == approx(np.maximum(history, 0))
    assert plan.annual_demand[1] > 0 and plan.reorder_point[1] != plan.reorder_point[0]


def test_periods_out_of_stock_are_unknown_whatever_they_sold():
    in_stock = np.arange(24)[None] < 18
    plans = [
        plan_of(dated(np.where(in_stock, STEADY, sold), in_stock=in_stock)) for sold in (0, 40)
    ]
    assert plans[0].reorder_point == plans[1].reorder_point
    assert plans[0].annual_demand[0] == approx(1200, rel=0.05)
    assert "Out of stock, so demand is not known, in 2025-07 to 2025-12" in plans[0].note[0]


def test_zeros_marked_in_stock_are_demand():
    history = steady_but(p19=0, p20=0, p21=0)
    problem = problem_of(dated(history, in_stock=np.ones((1, 24), dtype=bool)))
    assert problem.history.demand[:, 0] == approx(history)


def test_skipped_blanks_say_the_same_as_an_in_stock_table():
    history, in_stock = np.array([STEADY, steady_but(p19=0, p20=0, p21=0)]), np.ones((2, 24), bool)
    in_stock[0, 5] = False
    marked = plan_of(dated(history, in_stock=in_stock))
    skipped = plan_of(np.where(in_stock, history, np.nan), blank_history="skip")
    assert skipped.reorder_point == approx(marked.reorder_point)
    assert said(skipped, "no zero is taken for a stock-out") == ["note"]


def test_an_item_that_was_never_in_stock_gets_a_warning():
    in_stock = np.array([[True], [False]]).repeat(24, axis=1)
    plan = plan_of(dated([STEADY, 0 * STEADY], in_stock=in_stock))
    assert said(plan, "out of stock throughout") == ["warning"] and plan.order_quantity[1] == 0


def test_blanks_are_zeros_unless_skipped():
    history = [10, np.nan] * 12
    assert plan_of(history, forecast="mean").annual_demand[0] == approx(60)
    assert plan_of(history, blank_history="skip").annual_demand[0] == approx(120)


def test_a_typed_demand_replaces_the_mean_and_keeps_the_spread():
    ours = problem_of(STEADY).inventory.demand
    theirs = problem_of(STEADY, {"demand": 200}).inventory.demand
    assert (theirs.annual[0], theirs.mean[0]) == approx((2400, 200))
    assert (theirs.lump, theirs.level_variance) == (ours.lump, ours.level_variance)


def test_own_future_periods_are_used_as_far_as_they_go():
    problem = problem_of(dated(STEADY, future=np.array([[300, np.nan, 500]])), {"lead_time": 0.5})
    assert problem.history.forecast.mean[:4, 0] == approx([300, 100, 500, 100], rel=0.1)
    assert problem.inventory.demand.mean[0] == approx(150)
    assert "Your own forecast" in problem.notes[0]


def test_periods_after_today_are_a_forecast_and_no_history():
    later = problem_of(dated([*STEADY, 300, 400]), today=date(2026, 1, 1)).history
    assert later.forecast.mean[:2, 0] == approx([300, 400])
    assert later.forecast.lump == problem_of(STEADY).history.forecast.lump


def test_a_period_under_way_is_left_out():
    problem = problem_of(dated([*STEADY, 30]), today=date(2026, 1, 10))
    assert problem.history.forecast.mean[0, 0] == approx(100, rel=0.1)


def test_the_forecast_starts_today_however_long_ago_the_history_ended():
    history = dated(noisy(([100] * 11 + [600]) * 2))
    for year in (2026, 2031):
        plan = plan_of(history, today=date(year, 12, 1))
        assert plan.lead_time_demand[0] == approx(600, rel=0.2)
        assert said(plan, "before Today") == ["warning"]
    with pytest.raises(QRError, match="no past demand"):
        plan_of(history, today=date(2023, 6, 1))


def test_a_discontinued_item_is_never_ordered():
    plan = plan_of([STEADY, STEADY], {"status": ["discontinued", None], "on_hand": 0})
    assert (plan.order_quantity[0], plan.order_now[0]) == (0, 0) and plan.order_now[1] > 0


@pytest.mark.parametrize(
    ("months", "level"), [(6, ["warning"]), (12, ["warning"]), (18, ["note"]), (24, [])]
)
def test_a_history_too_short_for_a_season_is_said_to_be(months, level):
    assert said(plan_of(STEADY[:months]), "too short to show a season") == level


def test_a_last_period_that_looks_unfinished_gets_a_warning():
    plan = plan_of(dated(noisy([100] * 24 + [30], items=5)))
    assert said(plan, "far less in 2026-01") == ["warning"]
