"""Steady demand, a review period and lost sales, where the formula alone is up to 10 points off."""

import numpy as np
import pytest
from pytest import approx

from qrcore import Components, solve
from qrcore.api import prepare
from qrcore.inputs.settings import Settings
from qrcore.solver.solve import solve_optimal
from tests.qrcore import stock_room

SETTINGS = {
    **{"order_cost": 20, "holding_rate": 0.2, "fill_rate_target": 0.95, "lost_sales": True},
    **{"period": "days", "lead_time_unit": "days"},
}
# Demand a day, its variance over its mean, the price, the lead time and the review period.
ROWS = np.array(
    [(43, 1, 11, 7, 7), (18, 1.8, 7.5, 0, 14), (4, 1, 7, 14, 30), (3.4, 1.2, 130, 7, 7)]
)


def components():
    a_day, ratio, price, lead_time, review = ROWS.T
    return Components(
        demand=a_day,
        demand_sd=np.sqrt(ratio * a_day),
        unit_price=price,
        lead_time=lead_time,
        review_period=review,
    )


def delivered(plan):
    generator, runs = np.random.default_rng(0), []
    for (a_day, ratio, _, *clocks), Q, r in zip(
        ROWS, plan.order_quantity, plan.reorder_point, strict=True
    ):
        demand = stock_room.lumps(generator, a_day, ratio * a_day, 40_000)
        runs.append(stock_room.run(*demand, Q, r, *clocks, lost_sales=True)[:2])
    return np.array(runs).T


@pytest.mark.parametrize("whole_units", [False, True])
def test_the_plan_delivers_what_it_shows_and_keeps_a_true_bound(whole_units):
    settings = {**SETTINGS, "whole_units": whole_units}
    unchecked = solve_optimal(prepare(components(), Settings.checked(settings)))
    assert delivered(unchecked)[0].min() < 0.95 - 0.02
    plan = solve(components(), **settings)
    fill_rate, stock = delivered(plan)
    assert fill_rate == approx(plan.fill_rate, abs=0.02)
    assert stock * ROWS[:, 2] == approx(plan.average_stock_value, rel=0.08)
    assert plan.lower_bound - plan.purchase_cost <= unchecked.cost_without_purchases * (1 + 1e-9)
    assert plan.status == "feasible" and "checked by simulation" in plan.note[0]


def test_a_pack_that_leaves_no_other_order_gets_a_warning():
    one = Components(demand=43, demand_sd=43**0.5, unit_price=11, lead_time=7, review_period=7)
    free = solve_optimal(prepare(one, Settings.checked(SETTINGS)))
    forced = Components(
        demand=43,
        demand_sd=43**0.5,
        unit_price=11,
        lead_time=7,
        review_period=7,
        pack_size=free.order_quantity[0],
    )
    plan = solve(forced, budget=free.budget_used * 1.001, **SETTINGS)
    assert plan.order_quantity == approx(free.order_quantity)
    assert any("fall into step" in each.text for each in plan.messages if each.level == "warning")
