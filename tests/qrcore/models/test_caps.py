import numpy as np
import pytest
from pytest import approx

from qrcore import Components, QRError, solve
from tests.qrcore import oracle

ROW = {
    "order_cost": 30,
    "unit_price": 20,
    "annual_demand": 400,
    "holding_cost": 5,
    "lead_time_demand": 9,
    "lead_time_demand_sd": 5,
    "distribution": "negative binomial",
}
Q, R, CYCLE, FILL, STOCK = oracle.whole_policies("negative binomial", 9, 5, 60, 40)


@pytest.mark.parametrize("cap", [22, 30, 55.5])
def test_the_plan_is_the_cheapest_within_the_cap(cap):
    plan = solve(Components(**ROW, maximum_stock=cap), fill_rate_target=0.95)
    costs = (30 * 400 / Q + 5 * STOCK)[(cap >= Q + R) & (FILL >= 0.95)]
    assert plan.cost_without_purchases == approx(costs.min())


@pytest.mark.parametrize(("target", "service"), [("fill_rate", FILL), ("cycle_service", CYCLE)])
def test_a_target_that_the_cap_rules_out_is_told_and_gets_the_best_service(target, service):
    plan = solve(Components(**ROW, maximum_stock=12), **{f"{target}_target": 0.95})
    best = service[Q + R <= 12].max()
    assert (getattr(plan, target)[0], plan.maximum[0]) == approx((best, 12))
    assert f"at most {best:.1%}" in plan.note[0]
    assert any(m.level == "warning" and f"{best:.1%}" in m.text for m in plan.messages)


def test_an_overall_rate_that_the_caps_rule_out_is_refused_with_the_best():
    with pytest.raises(QRError, match=f"at most {FILL[Q + R <= 12].max():.1%}"):
        solve(Components(**ROW, maximum_stock=12), overall_fill_rate=0.95)


def test_a_minimum_order_above_the_cap_leaves_only_that_row_unplanned():
    plan = solve(Components(**ROW, maximum_stock=40, minimum_order=[50, 5]), shortage_cost=9)
    assert np.isnan(plan.order_quantity[0]) and plan.maximum[1] <= 40
    assert "more than Maximum stock allows" in plan.messages[0].text
