import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtri

from qrcore import Components, QRError, solve
from tests.qrcore import oracle, samples
from tests.qrcore.oracle import Family, cost_of
from tests.qrcore.samples import PAPER, each_seed

LARGEST_Q, LARGEST_R = 45, 55


def every_policy(columns, row, options):
    """Cost, budget use, space and units short of every allowed policy of one long-run component."""
    cell = {key: values[row] for key, values in columns.items()}
    mean, D = cell["lead_time_demand"], cell["annual_demand"]
    Q, r, cycle, fill, stock = oracle.whole_policies(
        cell["distribution"], mean, cell["lead_time_demand_sd"], LARGEST_Q, LARGEST_R
    )
    peak = oracle.left_over(cell["distribution"], mean, cell["lead_time_demand_sd"], Q + r)
    fill_target, cycle_target, shortage_cost = (
        np.nan_to_num(cell.get(key, 0))
        for key in ("fill_rate_target", "cycle_service_target", "shortage_cost")
    )
    allowed = (cell["minimum_order"] <= Q) & (Q % cell["pack_size"] == 0)
    allowed &= (fill >= fill_target) & (cycle >= cycle_target)
    if shortage_cost and not fill_target and not cycle_target:
        allowed &= r >= mean
    cost = (
        cell["order_cost"] * D / Q + cell["holding_cost"] * stock + shortage_cost * D * (1 - fill)
    )
    counted = stock if options["budget_basis"] == "average" else peak
    use = cell["unit_price"] * counted + cell["service_cost"] * cycle
    space = cell["space_per_unit"] * peak
    return np.column_stack([Q, r, cost, use, space, D * (1 - fill)])[allowed]


def mixed_table(rng, count, overall):
    columns = samples.slow_movers(rng, count)
    aim = rng.choice(["fill", "cycle", "price"] + ["none"] * 4 * overall, count)
    aim[(aim == "price") & (columns["distribution"] == "normal")] = "fill"
    return columns | {
        "fill_rate_target": np.where(aim == "fill", rng.uniform(0.5, 0.99, count), np.nan),
        "cycle_service_target": np.where(aim == "cycle", rng.uniform(0.3, 0.98, count), np.nan),
        "shortage_cost": np.where(
            aim == "price", columns["unit_price"] * samples.spread(rng, 0.05, 5, count), np.nan
        ),
        "minimum_order": rng.choice([0, 0, 2.5, 7], count),
        "pack_size": rng.choice([1, 1, 1, 2, 5], count),
        "service_cost": rng.choice([0, 0, 300], count),
        "space_per_unit": samples.spread(rng, 0.3, 3, count),
    }


def check_against_exhaustive_search(rng, count, limited):
    columns = mixed_table(rng, count, "overall_fill_rate" in limited)
    options = {"whole_units": True, "budget_basis": rng.choice(["peak", "average"])}
    if "overall_fill_rate" in limited:
        options["overall_fill_rate"] = rng.uniform(0.6, 0.98)
    free = solve(Components(**columns), **options)
    if "budget" in limited:
        options["budget"] = max(
            free.least_budget + rng.uniform(-0.1, 1) * (free.budget_used - free.least_budget), 0
        )
    if "space_limit" in limited:
        options["space_limit"] = max(free.space_used * rng.uniform(0.7, 1), 0)

    reserve = ndtri(0.95) * np.linalg.norm(columns["unit_price"] * columns["lead_time_demand_sd"])
    if options["budget_basis"] == "average":  # it allows for skew, and no policy changes it
        reserve = free.budget_used - free.budget_use.sum()
    room = {
        3: options.get("budget", np.inf) - reserve,
        4: options.get("space_limit", np.inf),
        5: (1 - options.get("overall_fill_rate", -np.inf)) * columns["annual_demand"].sum(),
    }
    room = {column: limit + 1e-9 for column, limit in room.items() if np.isfinite(limit)} or {
        3: np.inf
    }
    tables = [every_policy(columns, row, options) for row in range(count)]
    lines, limits = [table[:, [2, *room]] for table in tables], list(room.values())
    try:
        plan = solve(Components(**columns), **options)
    except QRError:
        assert oracle.cheapest_combination(lines, limits) == np.inf
        return
    cheapest = oracle.cheapest_combination(lines, limits, cost_of(plan) * 1.001)
    assert plan.lower_bound - plan.purchase_cost <= cheapest * (1 + 1e-7)
    assert cost_of(plan) <= cheapest * 1.0001
    if plan.order_quantity.max() <= LARGEST_Q and plan.reorder_point.max() <= LARGEST_R:
        chosen = [
            table[(table[:, 0] == Q) & (table[:, 1] == r)]
            for table, Q, r in zip(tables, plan.order_quantity, plan.reorder_point, strict=True)
        ]
        assert [len(each) for each in chosen] == [1] * count
        totals = np.vstack(chosen).sum(axis=0)
        assert cost_of(plan) == approx(totals[2], rel=1e-6)
        assert all(totals[column] <= limit for column, limit in room.items())


@pytest.mark.parametrize(
    "limited",
    [
        (),
        ("budget",),
        ("overall_fill_rate",),
        ("budget", "space_limit"),
        ("budget", "overall_fill_rate"),
    ],
    ids=lambda limited: " and ".join(limited) or "no limit",
)
@each_seed(3)
def test_small_tables_match_exhaustive_search(limited, seed):
    check_against_exhaustive_search(
        np.random.default_rng(seed), 3 if len(limited) > 1 else 4, limited
    )


@each_seed(3)
def test_a_small_family_matches_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    columns = samples.slow_movers(rng, 3)
    del columns["distribution"]
    columns |= {
        "shortage_cost": columns["unit_price"] * samples.spread(rng, 0.1, 10, 3),
        "correlation": np.append(0, rng.uniform(-0.5, 0.9, 2)),
        "service_cost": samples.spread(rng, 1, 2_000, 3),
        "pack_size": rng.choice([1, 1, 3], 3),
    }
    options = {"whole_units": True, "budget_risk": rng.choice(["paper", "joint"])}
    free = solve(Components(**columns), **options)
    budget = free.least_budget + rng.uniform(0, 1) * (free.budget_used - free.least_budget)
    plan, model = solve(Components(**columns), budget, **options), Family(columns, **options)

    Q, r = (grid.reshape(-1, 1) for grid in np.mgrid[1:50, 0:90])
    Q, cheapest = Q * columns["pack_size"], np.inf
    for r_v in range(int(np.ceil(model.mu[0])), int(model.mu[0] + 12 * model.sigma[0]) + 2):
        z = model.z(np.hstack([np.full_like(r, r_v), r, r]))
        lines = np.stack([model.costs(Q, z), model.usage(Q, z)], axis=-1)
        tables = [lines[z[:, row] >= 0, row] for row in range(3)]
        cheapest = min(
            cheapest,
            oracle.cheapest_combination(tables, [budget - model.reserve], cost_of(plan) * 1.001),
        )
    assert plan.lower_bound - plan.purchase_cost <= cheapest * (1 + 1e-9)
    assert cost_of(plan) == approx(cheapest, rel=1e-4)
    assert model.budget_used(plan.order_quantity, model.z(plan.reorder_point)) <= budget
    assert (
        not (plan.order_quantity % columns["pack_size"]).any()
        and not (plan.reorder_point % 1).any()
    )


@pytest.mark.parametrize("aim", [{}, {"fill_rate_target": 0.95}, {"overall_fill_rate": 0.999}])
def test_200_components_come_within_a_thousandth_of_the_continuous_bound(aim):
    rng = np.random.default_rng(5)
    columns = samples.family(rng, 200, (1, 100), variation=(0.15, 0.4))
    del columns["role"], columns["correlation"]
    for key in ("annual_demand", "lead_time_demand", "lead_time_demand_sd"):
        columns[key] *= 5
    free = solve(Components(**columns), **aim)
    budget = 0.3 * free.least_budget + 0.7 * free.budget_used
    continuous = solve(Components(**columns), budget, **aim)
    whole = solve(Components(**columns), budget, whole_units=True, **aim)
    assert whole.status == "optimal" and whole.budget_used <= budget
    assert (
        continuous.lower_bound <= whole.total_cost <= continuous.lower_bound + 1e-3 * cost_of(whole)
    )
    assert whole.fill_rate.min() >= aim.get("fill_rate_target", 0)
    assert whole.overall_fill_rate >= aim.get("overall_fill_rate", 0)


def steady(**columns):
    """One component whose best Q is 6."""
    return Components(
        order_cost=1,
        unit_price=10,
        annual_demand=36,
        holding_cost=2,
        shortage_cost=1,
        lead_time_demand=3,
        lead_time_demand_sd=0,
        **columns,
    )


@pytest.mark.parametrize(
    ("columns", "whole_units", "Q"),
    [
        ({"pack_size": 10}, False, 10),
        ({"pack_size": 10, "minimum_order": 25}, False, 30),
        ({"minimum_order": 0}, True, 6),
        ({"minimum_order": 7.5}, True, 8),
        ({"minimum_order": 7.5}, False, 7.5),
        ({"pack_size": 3.5}, False, 7),
        ({"pack_size": 4.5}, True, 4.5),
        ({"pack_size": 0.1, "minimum_order": 7.7}, False, 7.7),
    ],
)
def test_minimum_orders_and_packs(columns, whole_units, Q):
    assert solve(steady(**columns), whole_units=whole_units).order_quantity[0] == approx(
        Q, rel=1e-12
    )


def test_a_budget_that_a_whole_plan_spends_exactly_is_enough():
    assert solve(steady(), budget=40, whole_units=True).order_quantity[0] == 4
    assert solve(steady(), budget=10, whole_units=True).order_quantity[0] == 1
    with pytest.raises(QRError, match=r"at least 10\.00"):
        solve(steady(), budget=9.99, whole_units=True)


def test_packs_on_some_rows_only():
    plan = solve(
        Components(**PAPER, pack_size=[100, None, None]), budget=150_000, confidence=0.9031
    )
    model = Family({**PAPER, "correlation": [0, 0.5, 0.8]}, 0.9031)
    assert plan.order_quantity[0] in (800, 900) and plan.status == "optimal"
    assert model.budget_used(plan.order_quantity, model.z(plan.reorder_point)) <= 150_000 + 1e-7
