import numpy as np
from pytest import approx

from qrcore import Components
from qrcore.analysis.comparison import compare
from qrcore.api import prepare, solve_problem
from qrcore.inputs.settings import Settings


def compared(**current):
    components = Components(
        order_cost=50,
        unit_price=10,
        holding_cost=2,
        annual_demand=[800, 800, 800],
        shortage_cost=5,
        lead_time_demand=30,
        lead_time_demand_sd=0,
        **current,
    )
    problem = prepare(components, Settings())
    return compare(problem, solve_problem(problem))


def test_savings_against_the_eoq():
    # The EOQ is 200 and costs 400. Q = 100 costs 500; Q = 400 with 20 spare costs 540.
    result = compared(current_order_quantity=[100, None, 400], current_reorder_point=[30, None, 50])
    assert result.saving == approx([100, np.nan, 140], nan_ok=True)
    assert result.stock_freed == approx([-500, np.nan, 1_200], nan_ok=True)
    assert result.change_first.tolist() == [2, 0]
    assert (result.total_saving, result.total_stock_freed) == approx((240, 700))


def test_a_current_policy_that_runs_short():
    result = compared(current_order_quantity=200, current_reorder_point=10)
    assert (result.current_fill_rate, result.proposed_fill_rate) == approx((0.9, 1))


def test_nothing_to_compare():
    assert compared() is None
