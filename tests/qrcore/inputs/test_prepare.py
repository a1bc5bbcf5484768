import numpy as np
import pytest
from pytest import approx

import qrcore
from qrcore import Components, QRError, solve
from qrcore.api import evaluate, prepare
from qrcore.inputs.components import with_problems
from qrcore.inputs.schema import SETTINGS
from qrcore.inputs.settings import Settings
from tests.qrcore.samples import PAPER, PAPER_LIMITS

MONTHLY = {"period": "months", "lead_time_unit": "months", "order_cost": 10, "holding_rate": 0.2}


def paper(**changes):
    return Components(**{**PAPER, **changes})


def texts(plan, level=None):
    return " ".join(message.text for message in plan.messages if level in (None, message.level))


def test_the_public_surface():
    assert qrcore.__all__ == ["Components", "Plan", "QRError", "solve"]
    assert set(vars(Settings())) == set(SETTINGS)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"order_cost": [700, -1, 20]}, "Row 2: Order cost is -1"),
        ({"unit_price": [150, "n/a", 2]}, 'Row 2: Unit price is "n/a"'),
        ({"unit_price": [150, np.inf, 2]}, "Row 2: Unit price is inf"),
        ({"unit_price": [150, None, 2]}, "Row 2: Unit price is blank"),
        ({"unit_price": None}, "no column Unit price"),
        ({"lead_time_demand": [300, None, 170]}, "Row 2: Lead-time demand is blank"),
        ({"lead_time_demand_sd": None}, "no column Lead-time demand SD"),
        ({"shortage_cost": None}, "Fill rate target"),
        ({"holding_cost": [6, 0, 0.4]}, "Row 2: Holding cost is 0"),
        ({"correlation": [0, 1.2, 0.8]}, "Row 2: Correlation is 1.2"),
        ({"correlation": [0, 0, 0.8]}, "not clear with which"),
        ({"role": ["necessary", "necessary", "optional"]}, "Row 2: This family has two"),
        ({"role": "optional"}, "no necessary one"),
        ({"component": ["a", "b", "a"]}, 'Row 3: Component "a" is listed twice'),
        ({"order_cost": [1, 2]}, "differ in length"),
        ({"colour": [1, 2, 3]}, 'no column "colour"'),
        ({"fill_rate_target": [0.9, 1, 0.9]}, "100%"),
        ({"distribution": "poisson"}, "has SD 17.3205, not 40"),
        ({"distribution": "negative binomial", "lead_time_demand_sd": 5}, "below the mean"),
        ({"lead_time_demand": None, "lead_time": 2}, "unit of time for lead time"),
    ],
)
def test_refused_columns(changes, cause):
    with pytest.raises(QRError, match=cause):
        solve(paper(**changes))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"confidence": 1.5}, "Confidence is 1.5"),
        ({"budget": np.nan}, "Budget is nan"),
        ({"method": "fast"}, "optimal or paper"),
        ({"budgett": 1}, 'no setting "budgett"'),
        ({"space_limit": 5}, "no column Space per unit"),
    ],
)
def test_refused_settings(options, cause):
    with pytest.raises(QRError, match=cause):
        solve(paper(), **options)


def test_an_empty_table():
    with pytest.raises(QRError, match="no components"):
        Components(unit_price=[])


def test_every_problem_is_reported_once_in_one_run_or_skipped():
    columns = {**PAPER, "order_cost": [700, -1, 20], "unit_price": [150, 3, None]}
    with pytest.raises(QRError) as refusal:
        solve(with_problems(columns, None, ()))
    assert [(m.row, m.field) for m in refusal.value.messages] == [
        (1, "order_cost"),
        (2, "unit_price"),
    ]
    plan = solve(with_problems(columns, None, ()), skip_bad_rows=True)
    assert [row["order_quantity"] for row in plan.components] == [
        approx(1547.19, abs=0.005),
        None,
        None,
    ]
    assert plan.note[1].startswith("Skipped. Order cost is -1")


def test_a_price_of_zero_stops_nothing():
    plan = solve(paper(unit_price=[150, 0, 2], holding_cost=None), holding_rate=0.2)
    assert np.isnan(plan.order_quantity).tolist() == [False, True, False]
    assert "price of 0" in plan.note[1]


@pytest.mark.parametrize(
    ("changes", "options", "subject"),
    [
        ({}, {"tolerance": 5}, "Tolerance is not used"),
        ({}, {"order_cost": 5}, "Order cost is not used"),
        ({}, {"holding_rate": 0.1}, "Holding rate is not used"),
        ({}, {}, "Service cost does not shape"),
        ({"space_per_unit": 1}, {}, "no Space limit"),
        ({"lead_time": 1}, {}, "Lead time is not used"),
        ({"role": "independent"}, {}, "Correlation is not used"),
        ({"fill_rate_target": 0.9}, {}, "Correlation counts only"),
        ({"lead_time_demand_sd": 400}, {}, "normal curve does not fit 3 components"),
    ],
)
def test_nothing_is_silently_ignored(changes, options, subject):
    assert subject in texts(solve(paper(**changes), **options))


def test_auto_chooses_by_the_stated_rule():
    columns = {
        "unit_price": 1,
        "annual_demand": 50,
        "lead_time_demand": [40, 2, 2, 2],
        "lead_time_demand_sd": [20, 1.42, 3, 1.1],
    }
    options = {"order_cost": 10, "holding_rate": 0.2, "fill_rate_target": 0.9}
    assert solve(Components(**columns), **options).distribution.tolist() == [
        "normal",
        *["gamma"] * 3,
    ]
    chosen = solve(Components(**columns), whole_units=True, **options).distribution
    assert chosen.tolist() == ["normal", "poisson", "negative binomial", "gamma"]


def test_given_and_derived_values_mix_row_by_row():
    components = Components(
        unit_price=5,
        demand=[70, 70, None],
        demand_sd=[14, 14, None],
        lead_time=[21, None, None],
        lead_time_sd=[3.5, None, None],
        annual_demand=[None, None, 900],
        lead_time_demand=[None, None, 33],
        lead_time_demand_sd=[None, 9, 4],
    )
    plan = solve(
        components,
        **MONTHLY | {"period": "weeks", "lead_time_unit": "days"},
        lead_time=7,
        shortage_cost=3,
    )
    assert plan.annual_demand == approx([3650, 3650, 900])
    assert plan.lead_time_demand == approx([210, 70, 33])
    assert plan.lead_time_demand_sd == approx([(3 * 14**2 + 35**2) ** 0.5, 9, 4])


def test_estimates_from_a_history():
    history = np.random.default_rng(0).poisson(30, (2, 24)).astype(float)
    history[1] += history[0]
    components = Components(
        history=history, unit_price=5, lead_time=3, role=["necessary", "optional"]
    )
    plan = solve(components, shortage_cost=9, forecast="mean", **MONTHLY)
    assert plan.annual_demand == approx(12 * history.mean(axis=1))
    assert plan.lead_time_demand == approx(3 * history.mean(axis=1))
    assert plan.lead_time_demand_sd == approx(3**0.5 * history.std(axis=1, ddof=1))
    assert plan.correlation == approx([0, np.corrcoef(history)[0, 1]])


def test_blanks_and_returns_follow_the_stated_rules():
    components = Components(history=[[6, None, -3, 12]], unit_price=5, lead_time=1)
    settings = {"shortage_cost": 9, "safety_margin": False, **MONTHLY}
    plan = solve(components, **settings)
    assert plan.annual_demand[0] == approx(12 * (6 - 3 + 12) / 4)
    assert all(part in texts(plan) for part in ("1 blank cell", "1 negative value", "too short"))
    assert solve(components, blank_history="skip", **settings).annual_demand[0] == approx(60)


def test_wang_and_hus_printed_policy():
    problem = prepare(paper(), Settings.checked(PAPER_LIMITS), for_evaluation=True)
    plan = evaluate(problem, [862.3, 579.6, 647.5], [340.3, 122.8, 203.4])
    assert plan.total_cost == approx(1_536_070.6, abs=0.05)
    assert plan.ordering_cost == approx(7e6 / 862.3 + 160_000 / 579.6 + 120_000 / 647.5)
    assert plan.purchase_cost + plan.cost_without_purchases == approx(plan.total_cost)
    with pytest.raises(QRError, match="Row 2: The order quantity"):
        evaluate(problem, [1, 0, 1], [1, 1, 1])


def test_what_a_spreadsheet_leaves_of_zero_is_zero():
    assert solve(paper(annual_demand=[10_000, -2e-17, 1e-300])).order_quantity[1:].tolist() == [
        0,
        0,
    ]


def test_a_target_beyond_the_reach_of_floats_is_refused_rather_than_missed():
    with pytest.raises(QRError, match="very near 100%"):
        solve(
            paper(lead_time_demand_sd=9e14),
            distribution="gamma",
            cycle_service_target=0.95,
            whole_units=True,
        )
