from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

from qrcore import Components, solve
from qrcore.ordering.myopic import Spread, needed_supply
from qrcore.plan import orders_of
from tests.qrcore.samples import seeds

TODAY = date(2026, 3, 2)
WEEKLY = {
    **{"period": "weeks", "lead_time_unit": "weeks", "lead_time": 2, "review_period": 1},
    **{"lost_sales": True, "whole_units": True, "order_cost": 0, "today": TODAY},
}
ITEM = {
    "unit_price": 1,
    "holding_cost": 365 / 7,
    "shortage_cost": 9,
    "demand": 5,
    "demand_sd": 5**0.5,
}


def exact_order(on_hand, next_week, mean, fractile):
    """Morton's order for Poisson demand and two weeks' lead time, by enumeration."""
    counts = np.arange(60)
    chance = stats.poisson.pmf(counts, mean)
    left = np.maximum(np.maximum(on_hand - counts[:, None], 0) + next_week - counts, 0)
    weight = chance[:, None] * chance
    return next(q for q in counts if (weight * stats.poisson.cdf(left + q, mean)).sum() >= fractile)


def test_the_order_is_mortons():
    states = [(on_hand, coming) for on_hand in (0, 3, 8, 14) for coming in (0, 4, 9)]
    coming = [(row, each, TODAY + timedelta(7)) for row, (_, each) in enumerate(states)]
    components = Components(**ITEM, on_hand=[each for each, _ in states], open_orders=coming)
    plan = solve(components, **WEEKLY)
    wanted = np.array([exact_order(*state, 5, 0.9) for state in states])
    wanted = np.minimum(wanted, np.maximum(plan.maximum - np.sum(states, axis=1), 0))
    assert np.abs(plan.order_now - wanted).max() <= 1 and (plan.order_now == wanted).mean() > 0.8
    assert plan.order_now[0] == stats.poisson.ppf(0.9, 5)
    assert "About 0 will be left" in orders_of(plan).reason[0]


@pytest.mark.parametrize("penalty", [4, 9])
def test_it_costs_less_than_the_best_level_to_order_up_to(penalty):
    """Poisson demand of 5, two periods' lead time, and a holding cost of 1."""
    demand, one = np.random.default_rng(0).poisson(5, (60, 1000)), np.ones(1000)
    spread, fractile = Spread(one, 0 * one, one > 0), penalty / (penalty + 1) * one

    def cost(level_for):
        on_hand, coming, costs = 7 * one, 5 * one, []
        for asked in demand:
            supply, left = np.array([on_hand, on_hand + coming]), on_hand - asked
            costs.append(np.maximum(left, -penalty * left).mean())
            order = np.maximum(np.ceil(level_for(supply) - supply[1]), 0)
            on_hand, coming = np.maximum(left, 0) + coming, order
        return np.mean(costs[10:])

    ours = cost(
        lambda supply: needed_supply(supply, 5 * np.array([one, one]), 5 * one, spread, fractile)[0]
    )
    assert ours < min(cost(lambda _, level=level: level) for level in range(12, 25))


def test_a_peak_before_the_order_arrives_is_not_ordered_for():
    spread = Spread(np.ones(2), np.zeros(2), np.ones(2, dtype=bool))
    before, week = np.array([[10.0, 500.0]]), np.full(2, 5.0)
    level, sold = needed_supply(np.zeros((1, 2)), before, week, spread, np.full(2, 0.9))
    assert np.ceil(level).tolist() == [8, 8] and not sold.any()


@settings(max_examples=4)
@given(seeds)
def test_orders_keep_to_packs_and_to_maximum_and_more_stock_never_orders_more(seed):
    rng, count = np.random.default_rng(seed), 10
    demand, pack = rng.uniform(10, 60, count), rng.integers(1, 5, count)
    on_hand = np.rint(demand * rng.uniform(0, 3, count))
    columns = {**ITEM, "demand": demand, "demand_sd": demand * rng.uniform(0.3, 1, count)}
    columns["open_orders"] = [(row, 20, TODAY + timedelta(2 * row - 2)) for row in range(count)]
    less, more = (
        solve(Components(**columns, pack_size=pack, on_hand=on_hand + extra), **WEEKLY)
        for extra in (0, 15)
    )
    assert not (less.order_now % pack).any() and (more.order_now <= less.order_now).all()
    assert (less.order_now <= np.maximum(less.maximum - orders_of(less).position, 0)).all()
