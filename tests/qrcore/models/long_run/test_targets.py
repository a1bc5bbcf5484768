import heapq

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy import integrate, optimize

from qrcore import Components, QRError, solve
from tests.qrcore import oracle, samples
from tests.qrcore.oracle import cost_of
from tests.qrcore.samples import PAPER, PAPER_LIMITS, seeds

ONE = {
    "order_cost": 30,
    "unit_price": 20,
    "annual_demand": 400,
    "holding_cost": 5,
    "lead_time_demand": 25,
}


def long_run(demand, Q, r):
    """Fill rate and stock on hand, by integrating the CDF over the range of the stock position."""
    start = max(demand.support()[0], demand.mean() - 12 * demand.std())
    x = np.linspace(0, 1, 801) ** 3
    below, window = start + (r - start) * x, r + Q * x
    cdf = demand.cdf(window)
    on_hand = integrate.simpson(demand.cdf(below), x=below) if r > start else 0
    on_hand += integrate.simpson(cdf * (r + Q - window), x=window) / Q
    return integrate.simpson(cdf, x=window) / Q, on_hand


@pytest.mark.parametrize(("name", "sd"), [("normal", 8), ("gamma", 35)])
@pytest.mark.parametrize("target", [0.7, 0.98])
def test_q_and_r_are_chosen_together_for_a_fill_rate(name, sd, target):
    demand = oracle.frozen(name, 25, sd)

    def cost(Q):
        r = 0
        if long_run(demand, Q, 0)[0] < target:
            r = optimize.brentq(lambda r: long_run(demand, Q, r)[0] - target, 0, 500)
        return 30 * 400 / Q + 5 * long_run(demand, Q, r)[1]

    best = optimize.minimize_scalar(cost, bounds=(10, 400), options={"xatol": 1e-5})
    plan = solve(
        Components(**ONE, lead_time_demand_sd=sd), fill_rate_target=target, distribution=name
    )
    assert cost_of(plan) == approx(best.fun, rel=1e-6)
    assert plan.order_quantity[0] == approx(best.x, rel=1e-3)
    assert plan.fill_rate[0] >= target


@pytest.mark.parametrize("aim", [{"fill_rate_target": 0.97}, {"overall_fill_rate": 0.97}])
def test_the_implied_shortage_cost_leads_to_the_same_policy(aim):
    components = Components(**ONE, lead_time_demand_sd=20, distribution="gamma")
    plan = solve(components, **aim)
    priced = solve(components, shortage_cost=plan.implied_shortage_cost[0], min_safety_factor=-6)
    assert priced.reorder_point == approx(plan.reorder_point, rel=1e-4)
    assert priced.fill_rate[0] == approx(0.97, abs=1e-5)


def test_taha_buffer_stock_with_demand_by_the_week_or_the_day():
    costs = {"order_cost": 100, "unit_price": 1, "holding_cost": 7.3, "lead_time": 2}
    for period, days in (("days", 1), ("weeks", 7)):
        components = Components(**costs, demand=100 * days, demand_sd=10 * days**0.5)
        plan = solve(components, cycle_service_target=0.95, period=period, lead_time_unit="days")
        assert plan.reorder_point[0] == approx(223.26, abs=0.005)
        assert plan.annual_demand[0] == approx(36_500)


def test_safety_stock_may_be_negative_under_a_target_unless_a_floor_is_set():
    components = Components(**ONE, lead_time_demand_sd=5)
    assert solve(components, fill_rate_target=0.85).safety_stock[0] < -5
    assert solve(components, fill_rate_target=0.85, min_safety_factor=0.5).safety_stock[
        0
    ] == approx(2.5)


def test_the_least_budget_that_meets_the_targets():
    components = Components(**ONE, lead_time_demand_sd=5)
    with pytest.raises(QRError, match="too small to meet the service targets") as refusal:
        solve(components, budget=100, cycle_service_target=0.95)
    # Safety stock for the target and the reserve for the confidence, each 1.645 SD, with Q near 0.
    # What is on the shelf is the safety stock and the mean backorder, L(1.645) SD.
    assert refusal.value.least_budget == approx((2 * 1.6448536 + 0.020893) * 5 * 20, rel=1e-6)
    assert solve(components, budget=332, cycle_service_target=0.95).cycle_service[0] >= 0.95


def test_an_overall_fill_rate_that_is_met_anyway_leaves_the_papers_plan():
    plan = solve(Components(**PAPER), overall_fill_rate=0.95, **PAPER_LIMITS)
    assert (plan.total_cost, plan.extra_shortage_cost) == approx((1_536_069.39, 0), abs=0.01)


@settings(max_examples=6)
@given(seeds)
def test_an_overall_fill_rate_costs_less_than_the_same_on_each_and_keeps_the_floors(seed):
    rng = np.random.default_rng(seed)
    columns = samples.slow_movers(rng, 12) | {"distribution": "gamma"}
    each = solve(Components(**columns), fill_rate_target=0.95)
    overall = solve(Components(**columns), overall_fill_rate=0.95)
    floored = solve(Components(**columns), overall_fill_rate=0.95, fill_rate_target=0.93)
    assert overall.lower_bound <= floored.total_cost and floored.lower_bound <= each.total_cost
    assert cost_of(overall) < cost_of(each)
    assert floored.fill_rate.min() >= 0.93 and floored.overall_fill_rate >= 0.95
    assert 0.95 <= overall.overall_fill_rate < 0.9501


def test_shadow_prices_are_what_a_little_more_of_each_limit_saves():
    components = Components(**PAPER, space_per_unit=[1, 4, 3])
    limits = {"budget": 150_000, "space_limit": 4_000}
    plan = solve(components, **limits)
    for key, price in (("budget", plan.shadow_price), ("space_limit", plan.space_shadow_price)):
        less, more = (solve(components, **{**limits, key: limits[key] * f}) for f in (0.999, 1.001))
        assert price == approx(
            (less.total_cost - more.total_cost) / (0.002 * limits[key]), rel=1e-3
        )
        assert price > 0
    with pytest.raises(QRError, match=r"Space limit of 100\.00 is too small"):
        solve(Components(**PAPER, space_per_unit=1, minimum_order=50), space_limit=100)


def test_joint_risk_gives_the_confidence_asked_for():
    plan = solve(Components(**PAPER), budget_risk="joint", **PAPER_LIMITS)
    rng = np.random.default_rng(0)
    common, rho = rng.standard_normal((400_000, 1)), np.array([1, 0.5, 0.8])
    noise = rho * common + np.sqrt(1 - rho**2) * rng.standard_normal((400_000, 3))
    stock = plan.order_quantity + plan.safety_stock - noise * PAPER["lead_time_demand_sd"]
    service = np.append(plan.cycle_service[0], plan.conditional_service[1:]) @ PAPER["service_cost"]
    assert np.mean(stock @ PAPER["unit_price"] + service <= 150_000) == approx(0.9031, abs=0.002)
    assert plan.budget_probability == approx(0.9031)


def run_policy(rng, Q, r, units, lead_time):
    """Meet demand unit by unit at one a time step, on average. Returns both services by batch."""
    net, position, due, now = r + Q, r + Q, [], 0.0
    met, cycles = [], []
    for gap in rng.exponential(1, units):
        now += gap
        while due and due[0] <= now:
            heapq.heappop(due)
            cycles.append(net >= 0)
            net += Q
        met.append(net > 0)
        net, position = net - 1, position - 1
        if position <= r:
            heapq.heappush(due, now + lead_time(rng))
            position += Q
    return met, cycles


def within_sampling_error(outcomes, promised):
    batches = np.array([batch.mean() for batch in np.array_split(np.array(outcomes, float), 40)])
    return abs(batches.mean() - promised) <= 4 * batches.std(ddof=1) / np.sqrt(40)


@pytest.mark.parametrize(
    ("name", "sd", "lead_time"),
    [
        ("poisson", 6**0.5, lambda rng: 6),
        ("negative binomial", 15**0.5, lambda rng: rng.gamma(4, 1.5)),
    ],
)
def test_whole_demand_delivers_what_is_promised_in_a_running_system(name, sd, lead_time):
    # Orders are large enough not to overtake each other.
    components = Components(
        **{**ONE, "lead_time_demand": 6}, lead_time_demand_sd=sd, distribution=name
    )
    plan = solve(components, fill_rate_target=0.985)
    met, cycles = run_policy(
        np.random.default_rng(1), plan.order_quantity[0], plan.reorder_point[0], 400_000, lead_time
    )
    assert within_sampling_error(met, plan.fill_rate[0])
    assert within_sampling_error(cycles, plan.cycle_service[0])


@pytest.mark.parametrize(("name", "sd"), [("normal", 8), ("gamma", 45)])
def test_continuous_demand_delivers_what_is_promised_cycle_by_cycle(name, sd):
    plan = solve(Components(**ONE, lead_time_demand_sd=sd, distribution=name), fill_rate_target=0.9)
    Q, r = plan.order_quantity[0], plan.reorder_point[0]
    net_before_delivery = r - oracle.frozen(name, 25, sd).rvs(400_000, random_state=2)
    short = np.maximum(-net_before_delivery, 0) - np.maximum(-net_before_delivery - Q, 0)
    assert within_sampling_error(1 - short / Q, plan.fill_rate[0])
    assert within_sampling_error(net_before_delivery >= 0, plan.cycle_service[0])
