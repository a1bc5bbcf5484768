import numpy as np
import pytest
from pytest import approx

from qrcore import Components, solve
from qrcore.analysis.comparison import compare
from qrcore.api import prepare, solve_problem
from qrcore.inputs.settings import Settings
from qrcore.ordering.tuning.search import best_factor
from qrcore.plan import orders_of, tuning_of
from tests.qrcore.ordering.test_myopic import WEEKLY

COSTS = {"unit_price": 1, "holding_cost": 0.2 * 365 / 7, "shortage_cost": 1}
MONTHLY = {"period": "months", "lead_time_unit": "months", "lead_time": 1, "review_period": 1}
MONTHLY |= {"order_cost": 2, "holding_rate": 0.25, "shortage_cost": 1, "whole_units": True}


def notes(plan):
    return " ".join(message.text for message in plan.messages if message.field == "shortage_cost")


def collapsing(count=40):
    """Demand drops to a fifth in the part that is replayed, so stock was always too high there."""
    rng = np.random.default_rng(0)
    fall = np.arange(20) >= rng.integers(10, 17, (count, 1))
    return rng.poisson(rng.uniform(50, 150, (count, 1)) * np.where(fall, 0.2, 1))


def test_the_search_finds_the_bottom_of_a_known_curve():
    noise = np.random.default_rng(0).normal(1, 0.1, 50)
    factor, saving = best_factor(lambda factor: noise * (factor / 0.6 + 0.6 / factor))
    assert factor == approx(0.6, rel=0.02) and saving == approx(1 - 2 / (1 / 0.6 + 0.6), abs=1e-3)


def test_neither_noise_nor_one_large_row_moves_the_factor():
    rng, moved = np.random.default_rng(0), 0
    for slope in rng.normal(0, 0.3, (200, 15)):
        moved += best_factor(lambda factor, slope=slope: 1 + slope * np.log(factor)) is not None
    assert moved <= 0.08 * 200
    assert best_factor(lambda factor: np.append(np.ones(30), 1000 * factor)) is None


def test_the_plan_its_bound_and_compare_speak_of_the_adjusted_cost_in_any_order_of_rows():
    history, today = collapsing(), {"current_order_quantity": 30, "current_reorder_point": 20}
    problem = prepare(
        Components(history=history, unit_price=10, **today), Settings.checked(MONTHLY)
    )
    plan = solve_problem(problem)
    tuning = tuning_of(plan)
    assert tuning.factor < 1 and tuning.periods == 10 and "adjusted problem" in notes(plan)
    for each in (plan, compare(problem, plan).current):
        short = each.annual_shortage_cost / (1 - each.fill_rate)
        assert short == approx(tuning.factor * problem.inventory.demand.pace)
        assert plan.lower_bound <= each.total_cost
    backwards = solve(Components(history=history[::-1], unit_price=10), **MONTHLY)
    assert backwards.reorder_point[::-1].tolist() == plan.reorder_point.tolist()


@pytest.mark.parametrize(
    ("history", "options"),
    [
        (collapsing(11), {}),
        (collapsing()[:, 5:], {}),
        (collapsing(), {"forecast": "mean"}),
        (collapsing(), {"fill_rate_target": 0.9}),
    ],
    ids=["few rows", "few periods", "the plain mean", "a target"],
)
def test_nothing_is_tuned(history, options):
    plan = solve(Components(history=history, unit_price=10), **MONTHLY, **options)
    assert tuning_of(plan) is None and "Replayed" not in notes(plan)


def test_orders_are_tuned_down_where_the_myopic_policy_is_too_high_and_keep_to_caps():
    """With four weeks' lead time it is, as it ignores the periods that follow."""
    history = np.random.default_rng(0).geometric(1 / 6, (300, 70)) - 1
    on_hand, cap = np.tile([0, 15, 20], 100), np.where(np.arange(300) % 2, 18, np.nan)
    components = Components(history=history, **COSTS, on_hand=on_hand, maximum_stock=cap)
    tuned, plain = (
        solve(components, **{**WEEKLY, "lead_time": 4}, forecast=each) for each in ("auto", "mean")
    )
    assert "tuned on your own past" in " ".join(message.text for message in tuned.messages)
    assert tuned.order_now[::3].sum() < 0.9 * plain.order_now[::3].sum()
    assert not (tuned.order_now > np.maximum(cap - on_hand, 0)).any()
    beyond = tuned.order_now > np.maximum(tuned.maximum - on_hand, 0)
    assert ["beyond" in (text or "") for text in orders_of(tuned).reason] == beyond.tolist()
