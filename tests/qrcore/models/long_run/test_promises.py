"""What a plan promises, against a stock room that does not share its assumptions."""

import csv
import itertools

import numpy as np
import pytest
from pytest import approx

from qrcore import Components, solve
from qrcore.api import evaluate, prepare
from qrcore.inputs.settings import Settings
from tests.qrcore import stock_room

COSTS = {"order_cost": 20, "holding_rate": 0.2, "period": "days", "lead_time_unit": "days"}
# Demand a day, its variance over its mean, and the price.
ITEMS = [(20, 6.4, 50), (4, 1, 10), (0.3, 12.5, 100), (0.1, 2, 400)]
CLOCKS = [(0, 0), (0, 7), (3, 1), (3, 30), (14, 0), (14, 7), (90, 0), (90, 30)]


@pytest.mark.parametrize("lost_sales", [False, True])
def test_service_stock_orders_and_budget_are_as_promised(lost_sales):
    rows = np.array([(*item, *clock) for item, clock in itertools.product(ITEMS, CLOCKS)])
    a_day, ratio, price, lead_time, review = rows.T
    components = Components(
        demand=a_day,
        demand_sd=np.sqrt(ratio * a_day),
        unit_price=price,
        lead_time=lead_time,
        review_period=review,
    )
    settings = {"fill_rate_target": 0.95, "whole_units": True, "lost_sales": lost_sales, **COSTS}
    free = solve(components, **settings)
    plan = solve(components, budget=(free.budget_used + free.least_budget) / 2, **settings)
    rng, runs = np.random.default_rng(0), []
    for row, (Q, r) in enumerate(zip(plan.order_quantity, plan.reorder_point, strict=True)):
        # Long enough for some 400 order cycles and lead times.
        count = int(np.clip(400 * (Q + plan.covered_demand[row]) / ratio[row] ** 0.8, 8e3, 8e4))
        demand = stock_room.lumps(rng, a_day[row], ratio[row] * a_day[row], count)
        runs.append(stock_room.run(*demand, Q, r, lead_time[row], review[row], lost_sales))
    fill_rate, mean_stock, orders, stock = (np.array([run[k] for run in runs]) for k in range(4))
    assert fill_rate == approx(plan.fill_rate, abs=0.02)
    assert mean_stock * price == approx(plan.average_stock_value, rel=0.08)
    assert 20 * orders == approx(plan.annual_ordering_cost, rel=0.12)
    assert np.mean(price @ stock <= plan.budget) >= plan.confidence


@pytest.mark.parametrize(("price", "review"), [(50, 7), (50, 30), (3, 7)])
@pytest.mark.parametrize("fill_rate_target", [None, 0.9])
def test_cycle_service_and_safety_stock_are_what_each_delivery_finds(
    price, review, fill_rate_target
):
    # At the price of 50 every review orders; at 3, one in five does.
    components = Components(demand=20, demand_sd=11, unit_price=price, lead_time=3)
    targets = {"cycle_service_target": 0.9, "fill_rate_target": fill_rate_target}
    plan = solve(components, review_period=review, whole_units=True, **targets, **COSTS)
    demand = stock_room.lumps(np.random.default_rng(0), 20, 121, 200_000)
    run = stock_room.run(*demand, plan.order_quantity[0], plan.reorder_point[0], 3, review)
    assert plan.status == "optimal" and 0.9 <= plan.cycle_service[0] < 0.91
    assert np.mean(run.before_deliveries >= 0) == approx(0.9, abs=0.02)
    assert run.before_deliveries.mean() == approx(plan.safety_stock[0], rel=0.08)


@pytest.mark.parametrize("lead_time", [0, 3, 14])
def test_lumps_with_no_long_tail_get_at_least_the_service_promised(lead_time):
    # A mean and an SD do not give the shape of a lump, and with no lead time that is all there is.
    components = Components(demand=0.3, demand_sd=2, unit_price=100, lead_time=lead_time)
    plan = solve(components, fill_rate_target=0.95, whole_units=True, **COSTS)
    demand = stock_room.lumps(np.random.default_rng(0), 0.3, 4, 20_000, "two sizes")
    run = stock_room.run(*demand, plan.order_quantity[0], plan.reorder_point[0], lead_time)
    assert run.fill_rate >= 0.95
    assert 100 * run.mean_stock == approx(plan.stock_value, rel=0.08)


@pytest.mark.parametrize(
    ("a_day", "variance", "lead_time", "Q", "review", "r", "stock"),
    [
        (299 * 12 / 365, 22.3**2 * 12 / 365, 3, 268, 1, 22, 123),
        (299 * 12 / 365, 22.3**2 * 12 / 365, 3, 268, 7, 57, 128),
        (299 * 12 / 365, 22.3**2 * 12 / 365, 3, 268, 30, 238, 198),
        (20, 900 / 7, 3, 171, 1, 74, 91),
        (20, 900 / 7, 3, 171, 7, 166, 123),
        (20, 900 / 7, 3, 171, 30, 581, 309),
        (2 / 7, 25 / 7, 14, 14, 1, 23, 27),
    ],
)
def test_reorder_points_that_delivered_95_percent_day_by_day(
    a_day, variance, lead_time, Q, review, r, stock
):
    components = Components(
        demand=a_day, demand_sd=variance**0.5, unit_price=1, lead_time=lead_time
    )
    settings = Settings.checked({**COSTS, "review_period": review, "whole_units": True})
    plan = evaluate(prepare(components, settings, for_evaluation=True), [Q], [r])
    assert plan.fill_rate[0] == approx(0.95, abs=0.007)
    assert plan.stock_value == approx(stock, rel=0.025)


def test_one_order_at_a_time_loses_hadley_and_whitins_share():
    components = Components(demand=10, demand_sd=0, unit_price=1, lead_time=5)
    settings = Settings.checked({**COSTS, "lost_sales": True, "shortage_cost": 2})
    plan = evaluate(prepare(components, settings), [1_000], [10])
    # Each cycle sells 1,000 and loses 40, and what is lost is not bought.
    assert plan.fill_rate[0] == approx(1_000 / 1_040, abs=1e-3)
    assert plan.stock_value == approx(500 * 1_000 / 1_040, rel=0.005)
    assert plan.purchase_cost == approx(3_650 * 1_000 / 1_040, rel=1e-3)
    assert plan.shortage_cost == approx(2 * 3_650 * 40 / 1_040, rel=0.02)


def test_free_orders_with_lost_sales_are_not_batched():
    components = Components(demand=[0.3, 2], demand_sd=[1, 2], unit_price=1, lead_time=14)
    costs = COSTS | {"order_cost": 0, "holding_rate": 10}
    plan = solve(
        components, shortage_cost=1, lost_sales=True, whole_units=True, review_period=7, **costs
    )
    assert plan.order_quantity.max() == 1


def test_under_lost_sales_an_item_that_never_pays_is_not_stocked():
    components = Components(demand=[0.001, 5], demand_sd=[0.04, 3], unit_price=100, lead_time=7)
    plan = solve(components, shortage_cost=10, lost_sales=True, whole_units=True, **COSTS)
    # One unit on the shelf costs 20 a year, and all the sales are worth 3.65.
    assert (plan.maximum[0], plan.fill_rate[0], plan.annual_cost[0]) == approx((0, 0, 3.65))
    assert "Not worth stocking" in plan.note[0] and plan.fill_rate[1] > 0.9


@pytest.mark.parametrize("lead_time", [3, 14])
def test_a_plan_from_monthly_totals_holds_its_stock_on_the_daily_figures(shared, lead_time):
    with (shared / "data/histories/pharmacy-daily.csv").open(encoding="utf-8") as file:
        headings, *lines = csv.reader(file)
    daily = np.array([line[1:] for line in lines], dtype=float)
    _, month = np.unique(np.array(headings[1:], "datetime64[M]"), return_inverse=True)
    monthly = np.array([np.bincount(month, each) for each in daily])[:, 1:-1]
    plan = solve(
        Components(history=monthly, unit_price=10, lead_time=lead_time),
        **(COSTS | {"period": "months"}),
        fill_rate_target=0.95,
        review_period=1,
    )
    noon = np.arange(daily.shape[1]) + 0.5
    runs = [
        stock_room.run(noon[each > 0], each[each > 0], Q, r, lead_time, 1)
        for each, Q, r in zip(daily, plan.order_quantity, plan.reorder_point, strict=True)
    ]
    assert 10 * sum(run.mean_stock for run in runs) == approx(plan.stock_value, rel=0.15)
