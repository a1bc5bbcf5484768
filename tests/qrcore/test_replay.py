import math

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from qrcore import Components, QRError, solve
from qrcore.analysis.replay import replay
from qrcore.inputs.settings import Settings
from qrcore.simulation.playback import play
from tests.benchmarks import service
from tests.qrcore import samples
from tests.qrcore.samples import PAPER, PAPER_LIMITS, seeds

MONTHLY = {"period": "months", "lead_time_unit": "months", "order_cost": 20, "holding_rate": 0.2}
AIM = {**MONTHLY, "overall_fill_rate": 0.95, "whole_units": True}


def plain_replay(demand, lead_time, Q, r, first_scored):
    on_hand, owed, pipeline = r + Q, 0, []
    short = held = orders = 0
    for period, wanted in enumerate(demand):
        on_hand += sum(amount for due, amount in pipeline if due == period)
        pipeline = [(due, amount) for due, amount in pipeline if due > period]
        repaid = min(on_hand, owed)
        met = min(on_hand - repaid, wanted)
        on_hand, owed = on_hand - repaid - met, owed - repaid + wanted - met
        order = 0
        while on_hand + sum(amount for _, amount in pipeline) - owed + order <= r:
            order += Q
        if order:
            pipeline.append((period + math.ceil(lead_time) + 1, order))
        if period >= first_scored:
            short, held, orders = short + wanted - met, held + on_hand, orders + bool(order)
    return sum(demand[first_scored:]), short, held / (len(demand) - first_scored), orders


def play_one(demand, lead_time, Q, r, first_scored):
    arrays = (np.array([each], dtype=float) for each in (lead_time, Q, r))
    return tuple(each[0] for each in play(np.array([demand], dtype=float).T, *arrays, first_scored))


def test_cases_worked_out_in_full():
    # Start with 7. End stock: 3, 0 (1 short; order 5), 0 (2 short; order 5), 2, 0 (2 short; 10).
    assert play_one([4, 4, 2, 0, 9], 1, 5, 2, 0) == approx((19, 5, 1, 3))
    # With no lead time an order still comes a period later. End stock: 0 (3 short; order 6), 2.
    assert play_one([6, 1], 0, 3, 0, 0) == approx((7, 3, 1, 1))


@given(seeds)
def test_playback_agrees_with_a_plain_implementation(seed):
    rng = np.random.default_rng(seed)
    demand = samples.lumpy_history(rng, 1, 30)[0].tolist()
    policy = rng.choice([0, 0.5, 1, 3, 40]), rng.integers(1, 60) / 2, rng.integers(0, 40), 20
    assert play_one(demand, *policy) == approx(plain_replay(demand, *policy))


def stocked(history, **columns):
    rng = np.random.default_rng(4)
    price, lead_time = samples.spread(rng, 1, 100, len(history)), rng.integers(0, 4, len(history))
    return Components(history=history, **{"unit_price": price, "lead_time": lead_time, **columns})


@settings(max_examples=3)
@given(seeds)
def test_the_last_third_changes_nothing_in_the_plan(seed):
    history = samples.lumpy_history(np.random.default_rng(seed), 20, 36)
    other = np.hstack([history[:, :24], 3 * history[::-1, 24:]])
    first, second = (replay(stocked(each), Settings.checked(AIM)) for each in (history, other))
    alone = solve(stocked(history[:, :24]), **AIM)
    assert first.plan.components == second.plan.components == alone.components
    assert first.scores["plan"].overall_delivered > second.scores["plan"].overall_delivered


def test_the_scores_are_those_of_each_policy_and_new_components_are_counted_apart():
    history = samples.lumpy_history(np.random.default_rng(1), 5, 30)
    history[4, :20] = 0
    components = stocked(
        history, unit_price=3, lead_time=2, current_order_quantity=40, current_reorder_point=10
    )
    result = replay(components, Settings.checked(AIM))
    assert result.unplannable.tolist() == [False] * 4 + [True]
    assert list(result.scores) == ["plan", "textbook", "current"]
    for score in result.scores.values():
        demand, short, held, orders = np.sum(
            [
                plain_replay(
                    history[row], 2, score.order_quantity[row], score.reorder_point[row], 20
                )
                for row in range(4)
            ],
            axis=0,
        )
        assert score.overall_delivered == approx(1 - short / demand)
        assert (score.total_stock_value, score.total_orders) == approx((3 * held, orders))
    economic = np.sqrt(2 * 20 * 12 * history[:4, :20].mean(axis=1) / 0.6)
    assert result.scores["textbook"].order_quantity[:4] == approx(np.rint(economic))


def test_lumps_alone_keep_the_promise_on_a_long_steady_history():
    history = samples.lumpy_history(np.random.default_rng(2), 100, 900)
    options = {**MONTHLY, "fill_rate_target": 0.95, "whole_units": True, "safety_margin": False}
    result = replay(stocked(history), Settings.checked(options))
    assert result.plan.safety_margin is None
    assert result.scores["plan"].overall_delivered == approx(0.95, abs=0.007)
    assert result.scores["textbook"].overall_delivered < 0.92


def test_the_margin_closes_the_gap_when_demand_drifts():
    rng = np.random.default_rng(3)
    level = 20 * np.exp(np.cumsum(rng.normal(0, 0.09, (600, 60)), axis=1))
    components = stocked(rng.poisson(level * rng.gamma(2, 0.5, level.shape)))
    with_it, without = (
        replay(components, Settings.checked({**AIM, "safety_margin": on})) for on in (True, False)
    )
    assert without.scores["plan"].overall_delivered < 0.91
    assert with_it.scores["plan"].overall_delivered == approx(0.95, abs=0.03)


def test_a_lead_time_of_zero_still_needs_stock():
    plan = solve(
        stocked([[0, 0, 50, 0] * 6], lead_time=0, unit_price=500), **MONTHLY, fill_rate_target=0.95
    )
    assert plan.lead_time_demand[0] == 0
    assert plan.reorder_point[0] + plan.order_quantity[0] >= 50


def test_the_margin_leaves_typed_rows_alone():
    history = samples.lumpy_history(np.random.default_rng(5), 30, 24) * np.linspace(1, 4, 24)
    typed = np.where(np.arange(30) == 0, 1, np.nan)
    components = stocked(history, lead_time_demand=30 * typed, lead_time_demand_sd=10 * typed)
    on, off = (
        solve(components, **MONTHLY, cycle_service_target=0.95, safety_margin=each)
        for each in (True, False)
    )
    assert on.safety_margin > 0
    assert on.reorder_point[0] == off.reorder_point[0] == approx(30 + 16.448536)
    assert (on.reorder_point[1:] > off.reorder_point[1:]).all()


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


def test_too_short_a_history():
    with pytest.raises(QRError, match="at least 3 periods"):
        replay(stocked([[1, 2]]), Settings.checked(AIM))


@pytest.mark.parametrize("file", service.ASSUMED)
def test_the_promise_holds_on_real_histories_with_less_stock(shared, file):
    components, base = service.real_inventory(file)
    options = Settings(**{**vars(base), "overall_fill_rate": 0.95})
    result = replay(components, options)
    assert result.scores["plan"].overall_delivered == approx(0.95, abs=0.03)
    needed, _ = service.textbook_stock(components, options, result)
    assert result.scores["plan"].total_stock_value <= 0.75 * needed
