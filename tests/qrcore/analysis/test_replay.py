from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from qrcore import Components, QRError, solve
from qrcore.analysis.replay import replay
from qrcore.inputs.components import with_history
from qrcore.inputs.records import DemandHistory
from qrcore.inputs.settings import Settings
from tests.qrcore import samples
from tests.qrcore.samples import PAPER, PAPER_LIMITS

MONTHLY = {"period": "months", "lead_time_unit": "months", "order_cost": 20, "holding_rate": 0.2}
EACH = {**MONTHLY, "fill_rate_target": 0.95, "whole_units": True}
OVERALL = {**MONTHLY, "overall_fill_rate": 0.95, "whole_units": True}


def stocked(history, **columns):
    rng = np.random.default_rng(4)
    price, lead_time = samples.spread(rng, 1, 100, len(history)), rng.integers(0, 4, len(history))
    return Components(history=history, **{"unit_price": price, "lead_time": lead_time, **columns})


def replayed(components, aim=EACH, **options):
    return replay(components, Settings.checked({**aim, **options}))


def said(result):
    return " ".join(message.text for message in result.messages)


def by_periods(demand, lead_time, Q, r, first_scored, lost_sales):
    """Units short and orders, with a review at the start of each period and a whole lead time."""
    net, due, short, orders = r + (Q + 1) // 2, {}, 0, 0
    for period in range(first_scored - lead_time - 2, len(demand)):
        order = 0
        while net + sum(due.values()) + order <= r:
            order += Q
        due[period + lead_time] = order
        net += due.pop(period, 0)
        missing = demand[period] - min(max(net, 0), demand[period])
        net -= demand[period] - missing * lost_sales
        if period >= first_scored:
            short, orders = short + missing, orders + bool(order)
    return short, orders


def test_the_first_plan_is_that_of_the_first_two_thirds_alone():
    history = samples.lumpy_history(np.random.default_rng(0), 10, 9)
    other = np.hstack([history[:, :6], 9 * history[::-1, 6:]])
    first, second = (replayed(stocked(each), OVERALL) for each in (history, other))
    alone = solve(stocked(history[:, :6]), **OVERALL)
    assert first.plan.components == second.plan.components == alone.components
    assert (first.periods_planned, first.periods_scored, first.plans_made) == (6, 3, 3)


@pytest.mark.parametrize("lost_sales", [False, True])
def test_fixed_policies_score_as_period_by_period_and_new_components_are_apart(lost_sales):
    history = samples.lumpy_history(np.random.default_rng(1), 6, 18)
    history[4, :12] = 0
    price = np.array([3, 30, 3, 300, 3, 3])
    components = stocked(
        history,
        unit_price=price,
        lead_time=2,
        current_order_quantity=15,
        current_reorder_point=10,
        status=[*[None] * 5, "discontinued"],
    )
    result = replayed(components, review_period=1, lost_sales=lost_sales)
    assert result.unplannable.tolist() == [False] * 4 + [True, False]
    assert set(result.scores) == {"plan", "textbook", "current", "moving_average"}
    demand = history[:4, 12:].sum(axis=1)
    for score in (result.scores["textbook"], result.scores["current"]):
        policies = zip(history[:4], score.order_quantity, score.reorder_point, strict=False)
        short, orders = np.array([by_periods(d, 2, Q, r, 12, lost_sales) for d, Q, r in policies]).T
        assert score.units_short == approx([*short, np.nan, np.nan], nan_ok=True)
        assert score.overall_delivered == approx(1 - short.sum() / demand.sum())
        assert score.delivered_by_value == approx(1 - short @ price[:4] / (demand @ price[:4]))
        assert score.total_orders == orders.sum()
        assert sum(each.components for each in score.by_speed.values()) == 4
        assert score.by_speed["fast"].delivered == approx(1 - (short / demand)[demand.argmax()])
    economic = np.sqrt(2 * 20 * 12 * history[:4, :12].mean(axis=1) / (0.2 * price[:4]))
    assert result.scores["textbook"].order_quantity[:4] == approx(np.rint(economic))
    assert "finer than the history" not in said(result)


def test_a_lead_time_of_days_is_not_rounded_up_to_the_month():
    history = np.rint(np.random.default_rng(0).normal(299, 22.3, (40, 24)))
    today = {"current_order_quantity": 268, "current_reorder_point": 22}
    components = stocked(history, unit_price=2, lead_time=3, review_period=1, **today)
    result = replayed(components, lead_time_unit="days")
    # A day-by-day simulation of this policy fills 95% with 123 units on hand.
    assert result.scores["current"].overall_delivered == approx(0.95, abs=0.01)
    assert result.scores["current"].total_stock_value == approx(40 * 2 * 123, rel=0.04)
    assert "finer than the history" in said(result)


def test_replanning_follows_a_change_of_level_and_the_moving_average_is_matched_to_it():
    rng = np.random.default_rng(3)
    level = np.where(np.arange(36) < 25, 40, 70) * rng.uniform(0.5, 2, (30, 1))
    scores = replayed(stocked(rng.poisson(level), lead_time=2, unit_price=50)).scores
    ours = scores["plan"].overall_delivered
    assert ours > scores["textbook"].overall_delivered + 0.2
    assert ours <= scores["moving_average"].overall_delivered < ours + 0.01


def test_an_item_that_was_taken_to_have_ended_is_still_scored():
    history = np.random.default_rng(0).poisson(30, (8, 36))
    history[0, 12:30] = 0
    result = replayed(stocked(history, lead_time=2))
    assert result.plan.order_quantity[0] == 0 and not result.unplannable[0]
    assert result.scores["plan"].units_short[0] >= history[0, 30:32].sum()
    assert result.worst_misses[0] == 0


def test_a_component_with_no_record_in_the_first_part_is_counted_apart():
    history = np.full((2, 9), 10.0)
    history[1, :5] = np.nan
    result = replayed(stocked(history), blank_history="skip")
    assert result.unplannable.tolist() == [False, True] and "skipped" not in said(result)


def test_periods_out_of_stock_and_those_after_today_are_not_scored():
    history, in_stock = np.full((2, 15), 10.0), np.ones((2, 15), dtype=bool)
    in_stock[0, 10] = False
    dated = with_history(stocked(history), DemandHistory(history, date(2024, 1, 1), in_stock))
    result = replayed(dated, today="2025-01-01")
    assert result.demand.tolist() == [30, 40] and "not known in 1 cell" in said(result)


def test_a_budget_that_growing_demand_outruns_is_reported():
    history = np.random.default_rng(0).poisson(np.where(np.arange(9) < 6, 20, 200), (3, 9))
    budget = solve(stocked(history[:, :6]), **EACH).budget_used
    assert "no plan met every limit" in said(replayed(stocked(history), budget=budget))


def test_a_row_that_is_not_worth_stocking_loses_all_its_demand():
    components = stocked(np.full((2, 9), 5), unit_price=[1, 1000], shortage_cost=[50, 0.01])
    score = replayed(components, MONTHLY, lost_sales=True).scores["plan"]
    assert (score.order_quantity[1], score.units_short[1], score.stock_value[1]) == (0, 15, 0)


@pytest.mark.parametrize("distribution", ["normal", "gamma", "negative binomial"])
def test_without_a_history_the_model_is_simulated(distribution):
    options = Settings.checked(
        {**PAPER_LIMITS, "distribution": distribution, "fill_rate_target": 0.97}
    )
    result, again = (replay(Components(**PAPER), options) for _ in range(2))
    score = result.scores["plan"]
    assert result.simulated and "not the assumptions" in result.messages[-1].text
    assert (
        np.abs(score.delivered_fill_rate - score.promised_fill_rate) < 2 * score.delivered_margin
    ).all()
    assert score.delivered_margin.max() < 1e-3
    assert score.total_stock_value == approx(result.plan.stock_value, rel=0.01)
    assert score.overall_delivered == again.scores["plan"].overall_delivered


def test_the_simulation_has_reviews_and_lumps():
    """140 ± 30 a week, 3 days' lead time, Q = 171: figures from a day-by-day simulation."""
    components = Components(
        **{"unit_price": 1, "demand": [140] * 4, "demand_sd": 30, "lead_time": 3},
        review_period=[1, 7, 30, 7],
        current_order_quantity=171,
        current_reorder_point=[74, 166, 581, 57],
    )
    options = Settings.checked({**EACH, "period": "weeks", "lead_time_unit": "days"})
    score = replay(components, options).scores["current"]
    assert score.delivered_fill_rate == approx([0.95, 0.95, 0.95, 0.56], abs=0.015)
    assert score.stock_value[:3] == approx([91, 123, 309], rel=0.03)
    lost = replay(components, replace(options, lost_sales=True)).scores["current"]
    assert lost.delivered_fill_rate[3] > score.delivered_fill_rate[3] + 0.03


def test_too_short_a_history():
    with pytest.raises(QRError, match="at least 3 periods"):
        replayed(stocked([[1, 2]]))
