import numpy as np
import pytest
from pytest import approx

from qrcore import Components
from qrcore.analysis.frontier import frontier, saving_from_more_budget
from qrcore.api import prepare, solve_problem
from qrcore.inputs.settings import Settings
from tests.qrcore.oracle import Family
from tests.qrcore.samples import PAPER, PAPER_LIMITS


def example(**options):
    return prepare(Components(**PAPER), Settings.checked(PAPER_LIMITS | options))


def test_it_runs_from_the_least_budget_to_the_one_that_no_longer_binds():
    points = frontier(example())
    costs = np.array([point.total_cost for point in points])
    assert (np.diff(costs) < 0).all()
    assert 9_971.74 < points[0].budget < 15_000
    assert (points[-1].budget, costs[-1]) == approx((254_584, 1_534_377.34), abs=0.5)
    assert [point.total_cost for point in points if point.is_today] == [
        approx(1_536_069.39, abs=0.01)
    ]


def test_in_whole_units_the_least_budget_itself_has_a_plan():
    problem = example(whole_units=True, fill_rate_target=0.9)
    first = frontier(problem)[0]
    assert first.status == "optimal"
    assert frontier(problem, [first.budget - 1])[0].status == "infeasible"


@pytest.mark.parametrize("method", ["optimal", "paper"])
def test_the_saving_from_more_budget_is_exact_where_the_shadow_price_is_not(method):
    problem = example(budget=11_000, method=method)
    model = Family({**PAPER, "correlation": [0, 0.5, 0.8]}, 0.9031)
    saving = saving_from_more_budget(problem, solve_problem(problem), 1_000)
    assert saving == approx(model.cheapest(11_000) - model.cheapest(12_000), rel=1e-5)
