import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from qrcore import Components, QRError, solve
from tests.qrcore import samples
from tests.qrcore.oracle import Family
from tests.qrcore.samples import PAPER, PAPER_LIMITS, seeds

# Lee and Lee (2015), Table 2: λ, the three Q, the three r, and g.
TABLE_2 = [
    (0.0000, 1547.8, 681.8, 778.3, 347.1, 124.0, 205.4, 104555.3),
    (0.0625, 765.7, 551.5, 611.4, 340.8, 121.2, 201.4, -14582.6),
    (0.0313, 969.1, 606.2, 679.9, 344.0, 122.6, 203.4, 16776.2),
    (0.0469, 849.4, 576.9, 642.9, 342.3, 121.9, 202.4, -1626.5),
    (0.0391, 903.3, 590.9, 660.6, 343.1, 122.2, 202.9, 6674.4),
    (0.0429, 875.3, 583.8, 655.9, 342.7, 122.0, 202.6, 2375.7),
    (0.0449, 862.1, 580.3, 647.2, 342.5, 121.9, 202.5, 332.3),
    (0.0459, 855.7, 578.5, 645.0, 342.4, 121.9, 202.4, -658.0),
    (0.0454, 858.9, 579.5, 646.1, 342.5, 121.9, 202.5, -165.2),
]


def test_table_2():
    plan = solve(Components(**PAPER), method="paper", **PAPER_LIMITS)
    for row, printed in zip(plan.iterations, TABLE_2, strict=True):
        assert row.shadow_price == approx(printed[0], abs=1e-4)
        assert row.order_quantity == approx(printed[1:4], rel=0.005)
        assert row.reorder_point == approx(printed[4:7], abs=0.3)
        assert row.budget_gap == approx(printed[7], abs=45)
    assert plan.iterations[0].total_cost == approx(1_534_377.4, abs=0.05)
    assert plan.total_cost == approx(1_536_077.7, abs=0.05)
    assert plan.shadow_price == approx(0.04541016, abs=1e-8)
    assert plan.optimal_cost == approx(1_536_069.39, abs=0.01)
    assert plan.status == "feasible"


def test_a_smaller_tolerance_comes_nearer_the_budget():
    plan = solve(Components(**PAPER), method="paper", tolerance=1, **PAPER_LIMITS)
    assert 149_999 < plan.budget_used <= 150_000


@pytest.mark.parametrize("budget", [9_972, 10_500, 20_000, 60_000, 110_000, 300_000, None])
def test_it_is_finite_at_every_feasible_budget(budget):
    plan = solve(Components(**PAPER), budget, 0.9031, "paper")
    assert np.isfinite([plan.order_quantity, plan.reorder_point]).all()
    assert plan.budget_used <= (budget or 254_600)
    assert plan.safety_factor.min() >= -1e-12


@settings(max_examples=10)
@given(seeds)
def test_it_keeps_to_the_budget_and_never_beats_the_bound(seed):
    rng = np.random.default_rng(seed)
    columns = samples.family(rng, 3, correlation=(-0.9, 0.9))
    free = solve(Components(**columns))
    budget = rng.uniform(free.least_budget, free.budget_used)
    plan, model = solve(Components(**columns), budget, method="paper"), Family(columns)
    assert model.budget_used(plan.order_quantity, model.z(plan.reorder_point)) <= budget * (
        1 + 1e-12
    )
    assert plan.total_cost >= solve(Components(**columns), budget).lower_bound * (1 - 1e-12)
    if budget - plan.budget_used > 0.003 * budget and plan.shadow_price:
        assert any("jumps across" in message.text for message in plan.messages)


@pytest.mark.parametrize(
    ("columns", "options", "cause"),
    [
        ({}, {"whole_units": True}, "Whole units"),
        ({}, {"overall_fill_rate": 0.9}, "Overall fill rate"),
        ({}, {"budget_risk": "joint"}, "Budget risk"),
        ({"pack_size": [None, 10, None]}, {}, "Pack size"),
        ({"fill_rate_target": 0.9}, {}, "Fill rate target"),
        ({"distribution": "gamma"}, {}, "Distribution"),
    ],
)
def test_it_refuses_what_it_cannot_honour(columns, options, cause):
    with pytest.raises(QRError, match=f"Method paper cannot honour the .* {cause}"):
        solve(Components(**PAPER, **columns), method="paper", **options)
