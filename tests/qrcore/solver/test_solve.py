import json

import numpy as np
import pytest
from pytest import approx

from qrcore import Components, QRError, solve
from qrcore.models.lee_lee.model import PaperModel
from qrcore.solver import params
from tests.qrcore import samples
from tests.qrcore.oracle import Family, cost_of
from tests.qrcore.samples import PAPER, PAPER_LIMITS, each_seed


def test_lee_and_lee_example():
    plan = solve(Components(**PAPER), **PAPER_LIMITS)
    assert plan.status == "optimal"
    assert plan.total_cost == approx(1_536_069.3926, abs=1e-3)
    assert plan.total_cost - 0.01 <= plan.lower_bound <= plan.total_cost
    assert plan.order_quantity == approx([860.8488, 580.8961, 648.4510], abs=1e-4)
    assert plan.reorder_point == approx([341.6682, 121.5984, 202.7671], abs=1e-4)
    assert plan.shadow_price == approx(0.04518675, abs=1e-8)
    assert 150_000 - 1e-4 < plan.budget_used <= 150_000
    assert plan.cycle_service == approx([0.8512, 0.9251, 0.9493], abs=5e-5)
    assert plan.conditional_service[1:] == approx([0.856, 0.910], abs=5e-4)
    assert plan.fill_rate == approx([0.99643, 0.99913, 0.99935], abs=5e-6)
    assert plan.budget_probability == approx(0.8994, abs=5e-5)
    assert plan.least_budget == approx(9_971.74, abs=0.005)


@pytest.mark.parametrize("budget", [None, 300_000])
def test_lee_and_lee_example_when_the_budget_does_not_bind(budget):
    plan = solve(Components(**PAPER), budget=budget, confidence=0.9031)
    assert plan.order_quantity == approx([1547.19, 682.54, 779.98], abs=0.005)
    assert plan.reorder_point == approx([347.80, 124.26, 206.46], abs=0.005)
    assert (plan.shadow_price, round(plan.budget_used)) == (0, 254_584)


def test_too_small_a_budget_is_told_the_least():
    with pytest.raises(QRError, match=r"more than 9,971\.74") as refusal:
        solve(Components(**PAPER), budget=9_971, confidence=0.9031)
    assert refusal.value.least_budget == approx(9_971.74, abs=0.005)
    assert solve(Components(**PAPER), budget=9_971.75, confidence=0.9031).budget_used <= 9_971.75


@pytest.mark.parametrize(
    ("inputs", "Q", "r", "cost"),
    [
        ((8, 1300, 0.225, 7.5, 1300 / 12, 150 / 12**0.5), 318.590, 213.970, 95.4511),
        ((50, 800, 3.1, 45, 800 * 4 / 365, 40 * (4 / 365) ** 0.5), 162.123, 17.973, 531.1189),
    ],
    ids=["example 5.2", "problem 5.1"],
)
def test_snyder_and_shen(inputs, Q, r, cost):
    keys = (
        "order_cost annual_demand holding_cost shortage_cost lead_time_demand lead_time_demand_sd"
    )
    plan = solve(Components(unit_price=1, **dict(zip(keys.split(), inputs, strict=True))))
    assert (plan.order_quantity[0], plan.reorder_point[0]) == approx((Q, r), abs=5e-4)
    assert cost_of(plan) == approx(cost, abs=5e-5)


@pytest.mark.parametrize(
    "limit", [{"budget": 20_000}, {"budget": 10_000, "budget_basis": "average"}]
)
def test_rossetti_constrained_order_quantities(limit):
    components = Components(
        annual_demand=[12_000, 25_000, 8_000],
        unit_price=[20, 10, 15],
        lead_time_demand=0,
        lead_time_demand_sd=0,
    )
    plan = solve(components, order_cost=50, holding_rate=0.3, shortage_cost=1, **limit)
    assert plan.order_quantity == approx([366.606, 748.330, 345.639], abs=2e-3)
    assert cost_of(plan) == approx(7_464.298, abs=5e-4)


def test_tight_budgets(shared):
    for case in json.loads((shared / "cases" / "tight-budgets.json").read_text()):
        plan = solve(Components(**case["components"]), case["budget"], case["confidence"])
        model = Family(case["components"], case["confidence"])
        z = model.z(plan.reorder_point)
        assert plan.status == "optimal"
        assert model.budget_used(plan.order_quantity, z) <= case["budget"] * (1 + 1e-12)
        assert model.costs(plan.order_quantity, z).sum() <= case["cost_without_purchases"] * 1.00001


def binding_budget(rng, components, **options):
    free = solve(components, **options)
    return free.least_budget + rng.uniform(0.05, 0.95) * (free.budget_used - free.least_budget)


def check_against_slsqp(columns, **options):
    plan, model = solve(Components(**columns), **options), Family(columns, **options)
    assert plan.budget_use.min() >= 0 and plan.budget_used <= options["budget"]
    if any("true stock" in message.text for message in plan.messages):
        # The paper's equations, which the oracle follows, would have counted negative stock.
        assert options["min_safety_factor"] < 0 or min(columns["correlation"]) < 0
        return
    Q, z = plan.order_quantity, model.z(plan.reorder_point)
    assert z.min() >= options.get("min_safety_factor", 0) - 1e-9
    assert plan.reorder_point.min() >= 0
    assert plan.budget_used == approx(model.budget_used(Q, z), rel=1e-9)
    assert model.space_used(Q, z) <= options.get("space_limit", np.inf) * (1 + 1e-12)
    assert cost_of(plan) == approx(model.costs(Q, z).sum(), rel=1e-9)
    cheapest = model.cheapest(**options)
    assert plan.lower_bound - plan.purchase_cost <= cheapest + 1e-6 * abs(cheapest)
    assert cost_of(plan) <= cheapest + 1e-4 * abs(cheapest)
    assert plan.lower_bound <= plan.total_cost
    assert plan.status == "optimal"


@each_seed(8)
def test_no_general_solver_beats_the_plan_or_its_bound(seed):
    rng = np.random.default_rng(seed)
    columns = samples.family(rng, rng.integers(1, 4))
    check_against_slsqp(columns, budget=binding_budget(rng, Components(**columns)))


@each_seed(8)
def test_nor_with_space_joint_risk_and_other_floors(seed):
    rng = np.random.default_rng(seed)
    columns = samples.family(rng, 3, (10, 1e5), correlation=(-0.6, 0.9))
    columns["space_per_unit"] = samples.spread(rng, 0.1, 10, 3)
    options = {
        "budget_basis": rng.choice(["peak", "average"]),
        "budget_risk": rng.choice(["paper", "joint"]),
        "min_safety_factor": rng.choice([-1, 0, 0, 0.5]),
    }
    options["budget"] = binding_budget(rng, Components(**columns), **options)
    taken = solve(Components(**columns), **options).space_used
    if options["min_safety_factor"] == 0 and taken > 0:
        options["space_limit"] = taken * rng.uniform(0.5, 1)
    check_against_slsqp(columns, **options)


@pytest.mark.parametrize("seed", [0, 3, 5])
def test_a_negative_correlation_never_takes_a_reorder_point_below_zero(seed):
    rng = np.random.default_rng(seed)
    columns = samples.family(rng, 2, (1, 10), correlation=(-0.99, -0.8), variation=(0.8, 2))
    check_against_slsqp(columns, budget=binding_budget(rng, Components(**columns)))


@each_seed(5)
def test_more_budget_never_costs_more(seed):
    rng = np.random.default_rng(seed)
    components = Components(**samples.family(rng, 6))
    budgets = sorted(binding_budget(rng, components) for _ in range(4))
    costs = np.array([cost_of(solve(components, budget)) for budget in budgets])
    assert (costs[1:] <= costs[:-1] * (1 + 1e-6)).all()


@each_seed(8)
def test_the_order_of_rows_and_the_unit_of_money_change_nothing(seed):
    rng = np.random.default_rng(seed)
    columns = samples.family(rng, 6)
    budget = binding_budget(rng, Components(**columns))
    order, rate = rng.permutation(6), samples.spread(rng, 1e-4, 1e6)
    changed = {
        key: np.array(values)[order] * rate
        if key.endswith(("cost", "price"))
        else np.array(values)[order]
        for key, values in columns.items()
    }
    plan, other = solve(Components(**columns), budget), solve(Components(**changed), budget * rate)
    assert cost_of(other) == approx(cost_of(plan) * rate, rel=1e-8)
    assert other.order_quantity == approx(plan.order_quantity[order], rel=1e-5)
    assert other.reorder_point == approx(plan.reorder_point[order], rel=1e-5)


JUMPER = {
    "order_cost": 150,
    "unit_price": 100,
    "annual_demand": 2_500,
    "holding_cost": 12,
    "shortage_cost": 190,
    "lead_time_demand": 200,
    "lead_time_demand_sd": 57,
    "service_cost": 9e5,
}


@pytest.mark.parametrize("per_component", [6.1e5, 7.77e5, 9.03e5])
def test_hundreds_of_identical_components_that_jump_together(per_component):
    count = 300
    columns = {key: np.full(count, value) for key, value in JUMPER.items()}
    plan = solve(Components(**columns), budget=count * per_component, confidence=0.5)
    # Any mix of two policies on a fine grid bounds the cost from below.
    one = Family({key: [value] for key, value in JUMPER.items()})
    Q, z = np.meshgrid(np.geomspace(100, 3_000, 700), np.linspace(0, 4, 400))
    costs, usage = one.costs(Q, z).ravel(), one.usage(Q, z).ravel()
    bound = max(
        (costs + price * (usage - per_component)).min()
        for price in plan.shadow_price * np.linspace(0.99, 1.01, 81)
    )
    assert plan.status == "optimal"
    assert plan.budget_used <= plan.budget
    assert cost_of(plan) / count == approx(bound, rel=3e-4)
    assert plan.safety_factor.min() == 0 and plan.safety_factor.max() > 1


def test_a_large_table_is_priced_from_a_sample_and_still_meets_the_conditions_for_an_optimum():
    columns = samples.family(np.random.default_rng(1), 60_000, (1, 300))
    free = solve(Components(**columns))
    plan, model = solve(Components(**columns), 0.6 * free.budget_used), Family(columns)
    z, price = model.z(plan.reorder_point), plan.shadow_price

    def priced(Q, z):
        return model.costs(Q, z) + price * model.usage(Q, z)

    here = priced(plan.order_quantity, z)
    for factor, step in [(1.01, 0), (0.99, 0), (1, 0.02), (1, -0.02), (1, -9)]:
        assert (
            priced(plan.order_quantity * factor, np.maximum(z + step, 0)) >= here * (1 - 1e-6)
        ).all()
    assert plan.status == "optimal"
    assert plan.budget * (1 - 1e-6) <= plan.budget_used <= plan.budget


def test_a_huge_table_is_settled_in_one_pass_at_next_to_no_extra_cost(monkeypatch):
    components = Components(**samples.family(np.random.default_rng(2), 60_000, (1, 300)))
    budget = 0.6 * solve(components).budget_used
    thorough, recovered = solve(components, budget), []
    monkeypatch.setattr(params, "HUGE_TABLE", 60_000)
    monkeypatch.setattr(params, "SAMPLE_SHARE", 1 / 3)  # as many rows as a million would give
    monkeypatch.setattr(params, "SAMPLE_SAVING", 2)
    respent = PaperModel.respent
    monkeypatch.setattr(
        PaperModel, "respent", lambda *a: recovered.append(respent(*a)) or recovered[0]
    )
    quick = solve(components, budget)
    assert (quick.order_quantity == recovered[0].Q).all()
    assert cost_of(quick) == approx(recovered[0].measures[0].sum(), rel=1e-7)
    assert quick.status == "optimal" and budget * (1 - 1e-6) < quick.budget_used <= budget
    assert quick.lower_bound <= thorough.total_cost
    assert cost_of(quick) == approx(cost_of(thorough), rel=2e-5)
    assert quick.shadow_price == approx(thorough.shadow_price, rel=2e-3)


def test_several_families_and_an_independent_component_share_one_budget():
    twice = {key: [*values, *values, values[0]] for key, values in PAPER.items()}
    components = Components(
        **twice,
        family=["a", "a", "a", "b", "b", "b", None],
        role=["necessary", "optional", "optional"] * 2 + ["independent"],
    )
    # At this budget and with no reserve, each part faces the shadow price of the paper's example.
    model = Family({**PAPER, "correlation": [0, 0.5, 0.8]})
    usage = model.usage(
        np.array([860.8488, 580.8961, 648.4510]), model.z(np.array([341.6682, 121.5984, 202.7671]))
    )
    plan = solve(components, budget=2 * usage.sum() + usage[0], confidence=0.5)
    assert plan.reorder_point == approx([341.6682, 121.5984, 202.7671] * 2 + [341.6682], abs=1e-3)


@pytest.mark.parametrize(
    ("change", "r"),
    [
        ({"annual_demand": [10_000, 0, 6_000]}, 0),
        ({"lead_time_demand_sd": [40, 0, 20]}, 100),
        ({"correlation": [None, 1, 0.8]}, 100 + 15 * 47.80 / 40),
        ({"correlation": [None, -1, 0.8]}, 100 - 15 * 47.80 / 40),
        ({"shortage_cost": [8, 1e-4, 0.7]}, 100 + 7.5 * 47.80 / 40),
        ({"shortage_cost": [8, 0, 0.7]}, 100 + 7.5 * 47.80 / 40),
    ],
)
def test_ordinary_limiting_cases(change, r):
    plan = solve(Components(**{**PAPER, **change}))
    assert plan.reorder_point[1] == approx(r, abs=0.005)
    assert plan.order_quantity[1] == approx((2 * 40 * 4_000 / 0.7) ** 0.5 if r else 0, rel=1e-4)
    assert plan.safety_factor[1] == approx(0, abs=1e-12)


def test_a_table_with_no_demand_orders_nothing():
    plan = solve(Components(**{**PAPER, "annual_demand": 0}), budget=10)
    assert (plan.status, plan.total_cost, plan.order_quantity.tolist()) == ("optimal", 0, [0, 0, 0])
    assert all("No demand" in note for note in plan.note)


def test_real_components(shared):
    table = np.loadtxt(
        shared / "data" / "manufacturing-components.csv",
        delimiter=",",
        skiprows=1,
        usecols=range(1, 8),
    )
    plan = solve(Components(**dict(zip(PAPER, table.T, strict=False))), budget=600_000)
    assert plan.status == "optimal"
    assert cost_of(plan) == approx(255_167, rel=1e-4)
    assert np.isfinite([plan.order_quantity, plan.reorder_point, plan.fill_rate]).all()


def test_a_spread_in_the_last_digits_of_the_mean_never_takes_a_plan_over_budget():
    components = Components(
        order_cost=1,
        unit_price=5_000,
        annual_demand=180,
        holding_cost=2_000,
        shortage_cost=20_000,
        lead_time_demand=460_000,
        lead_time_demand_sd=0.0017,
        service_cost=470_000,
    )
    for budget in np.linspace(250_000, 450_000, 9):
        assert budget * (1 - 1e-4) < solve(components, budget).budget_used <= budget


def test_a_warning_where_conditioning_hides_shortages():
    plan = solve(Components(**{**PAPER, "correlation": [0, -0.8, 0.8]}))
    assert plan.cycle_service[1] < 0.5 < plan.conditional_service[1]
    assert [message.row for message in plan.messages if "fewer shortages" in message.text] == [1]
