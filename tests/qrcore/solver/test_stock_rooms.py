"""Whole problems with histories, review periods, caps, lost sales and several limits at once."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from pytest import approx

from qrcore import Components, solve
from qrcore.api import prepare
from qrcore.errors import InfeasibleError
from qrcore.inputs.settings import Settings
from qrcore.models import constraints
from qrcore.models.evaluation import evaluate_policy
from qrcore.solver.solve import solve_optimal
from tests.qrcore import oracle, samples
from tests.qrcore.oracle import cost_of
from tests.qrcore.samples import seeds

LARGEST_Q, LARGEST_R = 24, 30
LIMITS = ("budget", "space_limit", "overall_fill_rate")
MIXES = [mix for count in (1, 2, 3) for mix in itertools.combinations(LIMITS, count)]
CLOCKS = {"period": "months", "lead_time_unit": "days", "holding_rate": 0.3}


def sometimes(rng, chance, values):
    return np.where(rng.random(len(values)) < chance, values, np.nan)


def small_stock_room(rng, overall, count=3):
    price = samples.spread(rng, 20, 200, count)
    aim = rng.choice(["fill", "price"] + ["none"] * 3 * overall, count)
    sold = rng.random((count, 24)) < rng.uniform(0.3, 0.9, (count, 1))
    return {
        "history": sold * (1 + rng.poisson(rng.uniform(0, 2, (count, 1)), sold.shape)),
        "unit_price": price,
        "order_cost": samples.spread(rng, 2, 30, count),
        "lead_time": rng.choice([0, 3, 14, 45], count),
        "review_period": rng.choice([0, 7, 30], count),
        "maximum_stock": sometimes(rng, 0.4, rng.integers(12, 25, count)),
        "pack_size": rng.choice([1, 1, 2], count),
        "space_per_unit": samples.spread(rng, 0.3, 3, count),
        "fill_rate_target": np.where(aim == "fill", rng.uniform(0.6, 0.9, count), np.nan),
        "shortage_cost": np.where(
            aim == "price", price * samples.spread(rng, 0.2, 3, count), np.nan
        ),
    }


def every_policy(problem, columns, row):
    """Cost, budget use, space and weighted units short of each allowed policy of one row."""
    Q, r = (grid.ravel() for grid in np.mgrid[1 : LARGEST_Q + 1, : LARGEST_R + 1].astype(float))
    terms, demand = problem.inventory.terms, problem.inventory.demand
    allowed = (Q % columns["pack_size"][row] == 0) & ~(Q + r > columns["maximum_stock"][row])
    if not np.isnan(columns["shortage_cost"][row]) and not problem.settings.lost_sales:
        allowed &= r >= demand.mean[row]  # the least safety factor is 0
    Q, r = Q[allowed], r[allowed]
    if problem.settings.lost_sales and not np.isnan(columns["shortage_cost"][row]):
        Q, r = np.append(Q, 0), np.append(r, 0)  # not stocked at all
    rows = np.full(len(Q), row)
    copies = replace(
        problem, inventory=problem.inventory.take(rows), notes=problem.notes[rows], history=None
    )
    plan = evaluate_policy(copies, Q, r)
    at_peak = replace(copies, settings=replace(problem.settings, budget_basis="peak"))
    price = columns["unit_price"][row]
    space = evaluate_policy(at_peak, Q, r).budget_use / price * columns["space_per_unit"][row]
    cost = plan.annual_cost - plan.annual_purchase_cost
    table = np.column_stack(
        [cost, plan.budget_use, space, weights(problem)[row] * (1 - plan.fill_rate)]
    )
    return table[plan.fill_rate >= terms.fill_target[row]]


def weights(problem):
    by_value = problem.settings.fill_rate_weight == "value"
    return problem.inventory.demand.annual * (problem.inventory.terms.unit_price if by_value else 1)


def check_against_exhaustive_search(rng, limited, lost_sales):
    columns = small_stock_room(rng, "overall_fill_rate" in limited)
    options = CLOCKS | {
        "whole_units": True,
        "lost_sales": lost_sales,
        "budget_basis": str(rng.choice(["peak", "average"])),
        "fill_rate_weight": str(rng.choice(["units", "value"])),
        "overall_fill_rate": rng.uniform(0.7, 0.93) if "overall_fill_rate" in limited else None,
    }
    problem = prepare(Components(**columns), Settings.checked(options))
    tables = [every_policy(problem, columns, row) for row in range(len(problem.inventory))]
    short = (1 - (options["overall_fill_rate"] or -1)) * weights(problem).sum()
    # Limits near what a policy takes that meets the fill rate on every row.
    serving = [table[table[:, 3] <= each * short / weights(problem).sum()]
               for table, each in zip(tables, weights(problem), strict=True)]  # fmt: skip
    usual = sum(table[table[:, 0].argmin()] for table in serving)
    room = {
        name: amount
        for name, amount in zip(
            LIMITS, [*(usual[1:3] * rng.uniform(0.6, 0.95, 2)), short], strict=True
        )
        if name in limited
    }
    tables = [table[:, [0, *(1 + LIMITS.index(name) for name in room)]] for table in tables]
    reserve = constraints.budget(problem.inventory, problem.settings).reserve
    budget = room["budget"] + reserve if "budget" in room else None
    limits = replace(problem.settings, budget=budget, space_limit=room.get("space_limit"))
    try:
        plan = solve_optimal(replace(problem, settings=limits))
    except InfeasibleError:
        assert oracle.cheapest_combination(tables, list(room.values())) == np.inf
        return
    cheapest = oracle.cheapest_combination(tables, list(room.values()), 1.001 * cost_of(plan))
    assert plan.lower_bound - plan.purchase_cost <= cheapest * (1 + 1e-9)
    assert cost_of(plan) <= cheapest * 1.0001
    if plan.order_quantity.max() <= LARGEST_Q and plan.reorder_point.max() <= LARGEST_R:
        assert cost_of(plan) == approx(cheapest, rel=1e-4)
    assert plan.budget_used <= (budget or np.inf)
    assert plan.space_used <= room.get("space_limit", np.inf)
    assert weights(problem) @ (1 - plan.fill_rate) <= short


@pytest.mark.parametrize("lost_sales", [False, True])
@pytest.mark.parametrize("limited", MIXES, ids=" and ".join)
def test_no_combination_of_policies_beats_the_plan_or_its_bound(limited, lost_sales):
    rng = np.random.default_rng([MIXES.index(limited), lost_sales])
    check_against_exhaustive_search(rng, limited, lost_sales)


@settings(max_examples=5, phases=[Phase.generate])
@given(seeds)
def test_any_mix_of_features_gets_a_plan_at_any_budget_above_the_least(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, 4))
    level, price = samples.spread(rng, 0.1, 1e4, count), samples.spread(rng, 0.01, 3e3, count)
    components = Components(
        demand=level,
        demand_sd=level * rng.choice([0, 0.01, 0.2, 1, 4], count),
        unit_price=price,
        order_cost=rng.choice([0, 2, 200], count),
        lead_time=rng.choice([0, 3, 60], count),
        review_period=rng.choice([0, 0, 7, 30], count),
        pack_size=sometimes(rng, 0.2, rng.choice([0.3, 12], count)),
        cycle_service_target=sometimes(rng, 0.2, rng.uniform(0.5, 0.99, count)),
    )
    options = CLOCKS | {
        "overall_fill_rate": 0.95,
        "fill_rate_weight": "value",
        "whole_units": bool(rng.random() < 0.5),
        "lost_sales": bool(rng.random() < 0.3),
        "budget_basis": str(rng.choice(["peak", "average"])),
    }
    free = solve(components, **options)
    budget = free.least_budget + rng.uniform(0.05, 1) * (free.budget_used - free.least_budget)
    plan = solve(components, budget, **options)
    assert plan.budget_used <= budget and plan.budget_use.min() >= 0
    assert plan.fill_rate_by_value >= 0.95
    assert cost_of(plan) >= (free.lower_bound - free.purchase_cost) * (1 - 1e-12)
