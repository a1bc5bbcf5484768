"""Budgets that are tight, or that a row could pay into by holding less than nothing."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from qrcore import Components, solve
from qrcore.api import evaluate, prepare
from qrcore.errors import InfeasibleError
from qrcore.inputs.settings import Settings
from qrcore.solver import params
from qrcore.solver.search import Search
from qrcore.solver.solve import Solver, as_planned, rough_policy, solve_optimal
from tests.qrcore import samples
from tests.qrcore.oracle import cost_of
from tests.qrcore.samples import PAPER
from workbook.files import read_file
from workbook.reading import understand

CASES = Path(__file__).parents[2] / "cases/faults/plans"
COSTS = {"order_cost": 20, "holding_rate": "20%", "whole_units": "yes"}


def problem_in(path, **flags):
    reading = understand(read_file(path), overrides={"overall_fill_rate": "95%", **flags})
    return prepare(reading.components, reading.settings)


def test_a_dear_row_cannot_pay_for_the_others():
    solver = Solver(problem_in(CASES / "negative-budget.csv", **COSTS))
    with pytest.raises(InfeasibleError) as refusal:
        solver.solve(0.0)
    plan = solver.solve(refusal.value.least_budget)
    assert plan.budget_use.min() >= 0 and plan.stock_value <= plan.budget_used


@pytest.fixture
def tight():
    """The problem, and a plan for it that needs 0.007% more than the least budget."""
    problem = problem_in(CASES / "gives-up.csv", budget_basis="average")
    known = evaluate(problem, [20, 20, 216], [0, 2, 13_735])
    assert known.overall_fill_rate >= 0.95 and cost_of(known) == approx(47_019, abs=0.5)
    return problem, known


def test_a_tight_budget_gets_a_plan_as_cheap_as_one_that_is_known_to_fit(tight):
    problem, known = tight
    plan = Solver(problem).solve(357_280.31)
    assert known.budget_used <= plan.budget
    assert plan.status == "optimal" and cost_of(plan) <= cost_of(known)


def test_out_of_work_the_plan_is_a_good_one_and_not_the_leanest(tight, monkeypatch):
    problem, known = tight
    monkeypatch.setattr(params, "ration", lambda *_: 0.01)
    plan = Solver(problem).solve(known.budget_used)
    assert plan.status == "feasible" and plan.lower_bound <= known.total_cost
    assert cost_of(plan) <= 1.1 * cost_of(known)  # the leanest costs 4.3 times as much


def test_three_limits_on_five_rows_are_settled_within_the_ration(monkeypatch):
    spend, work = Search.spend, []
    monkeypatch.setattr(Search, "spend", lambda self, some: (work.append(some), spend(self, some)))
    limits = {"budget": 13_650.27, "space_limit": 732.78}
    plan = solve_optimal(problem_in(CASES / "slow-three-limits.csv", **limits))
    assert plan.status == "optimal" and plan.overall_fill_rate >= 0.95
    assert plan.budget_used <= limits["budget"] and plan.space_used <= limits["space_limit"]
    assert sum(work) < 1  # in nominal seconds


def test_on_real_spares_no_plan_under_a_budget_beats_the_bound_without_one(shared):
    solver = Solver(problem_in(shared / "data/raf.xls", **COSTS))
    free = solver.solve(None)
    plan = solver.solve(free.budget_used - 0.02 * (free.budget_used - free.least_budget))
    assert free.status == plan.status == "optimal"
    assert plan.total_cost >= free.lower_bound
    assert plan.budget_use.min(where=~np.isnan(plan.budget_use), initial=0) == 0


# In Lee and Lee's model the second row is cheapest at r = 0, which is 300 below its demand.
GIVING_BACK = {
    "order_cost": 20,
    "unit_price": [10, 500],
    "annual_demand": [20_000, 900],
    "lead_time_demand": [2_000, 300],
    "lead_time_demand_sd": [400, 60],
    "holding_cost": [2, 100],
    "shortage_cost": [5, 1],
    "space_per_unit": 1,
}


@pytest.mark.parametrize("basis", ["peak", "average"])
def test_nor_can_a_row_of_the_papers_model_with_a_negative_safety_factor(basis):
    options = {"min_safety_factor": -6, "budget_basis": basis, "confidence": 0.5}
    problem = prepare(Components(**GIVING_BACK), Settings.checked(options | {"budget": 3_000}))
    plan = solve_optimal(problem)
    assert plan.budget_use.min() >= 0 and plan.annual_holding_cost.min() >= 0
    assert plan.budget_use.sum() == approx(plan.budget_used) and plan.budget_used <= 3_000
    assert any("true stock" in message.text for message in plan.messages)
    again = evaluate(as_planned(problem, plan), plan.order_quantity, plan.reorder_point)
    assert again.total_cost == approx(plan.total_cost)
    assert evaluate(problem, [500, 20], [2_000, 0]).budget_use[1] == 0
    rough = rough_policy(problem)
    assert evaluate(as_planned(problem, plan), *rough[:2]).budget_used <= 3_000


def test_the_least_budget_of_such_rows_has_a_plan_and_less_has_none():
    components = Components(**GIVING_BACK, minimum_order=[900, 10])
    with pytest.raises(InfeasibleError) as refusal:
        solve(components, 0, min_safety_factor=-1)
    least = refusal.value.least_budget
    assert solve(components, least * 1.0001, min_safety_factor=-1).least_budget == approx(least)


def test_a_negative_safety_factor_alone_keeps_the_papers_model():
    plan = solve(Components(**PAPER), 150_000, 0.9031, min_safety_factor=-1)
    assert plan.total_cost == approx(1_536_069.39, abs=0.01)


@pytest.mark.parametrize("correlation", [0.8, -0.8])
def test_space_counts_the_children_of_a_parent_that_has_a_target(correlation):
    columns = PAPER | {
        "correlation": [None, correlation, correlation],
        "cycle_service_target": [0.99, None, None],
        "space_per_unit": [0.1, 5, 5],
    }
    limit = 0.3 * solve(Components(**columns)).space_used
    plan = solve(Components(**columns), space_limit=limit)
    assert plan.status == "optimal" and plan.space_used == approx(limit, rel=1e-4)


@pytest.fixture(scope="module")
def spares():
    rng = np.random.default_rng(2)
    components = Components(
        history=samples.lumpy_history(rng, 150, 24),
        unit_price=samples.spread(rng, 1, 500, 150),
        lead_time=rng.integers(0, 4, 150),
    )
    clocks = {"period": "months", "lead_time_unit": "months", "whole_units": True}
    costs = {"order_cost": 20, "holding_rate": 0.2, "overall_fill_rate": 0.95}
    return prepare(components, Settings.checked(clocks | costs))


def test_warm_starts_change_no_cost_and_no_plan_beats_the_bound_of_a_larger_budget(spares):
    solver = Solver(spares)
    plans = [solver.solve(None)]
    least, span = plans[0].least_budget, plans[0].budget_used - plans[0].least_budget
    plans += [solver.solve(least + share * span) for share in (0.6, 0.2)]
    assert [plan.status for plan in plans] == ["optimal"] * 3
    assert plans[0].lower_bound <= plans[1].total_cost <= plans[2].lower_bound
    assert cost_of(Solver(spares).solve(plans[2].budget)) == approx(cost_of(plans[2]), rel=1e-4)


def test_a_rough_policy_keeps_to_a_budget_or_says_that_it_cannot(spares):
    free = solve_optimal(spares)
    for budget, fits in ((1.02 * free.least_budget, True), (0.98 * free.least_budget, False)):
        problem = replace(spares, settings=replace(spares.settings, budget=budget))
        rough = rough_policy(problem)
        plan = evaluate(problem, rough.order_quantity, rough.reorder_point)
        assert rough.fits == fits == (plan.budget_used <= budget)
        assert plan.overall_fill_rate >= 0.95


def test_a_rough_policy_meets_the_target_within_a_thousandth_of_the_least_cost(spares):
    best, cold = solve_optimal(spares), rough_policy(spares)
    for rough in (cold, rough_policy(spares, cold)):
        plan = evaluate(spares, rough.order_quantity, rough.reorder_point)
        assert rough.fits and plan.overall_fill_rate >= 0.95
        assert best.lower_bound <= plan.total_cost <= best.total_cost + 1e-3 * cost_of(best)
