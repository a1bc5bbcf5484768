"""The plain tables that formulas spill and CSV files hold, for an outcome that succeeded.

A cell is None, a finite number or text. Each table but the summary starts with its headings.
"""

from workbook.cells import Cell
from workbook.outcome import Outcome
from workbook.results.figures import summary_figures
from workbook.results.frontier import frontier_columns
from workbook.results.parts import as_table, numbers
from workbook.results.policy import main_columns, money_columns, policy_columns
from workbook.results.replay import replay_columns

Table = list[list[Cell]]


def policy_table(outcome: Outcome) -> Table:
    assert outcome.plan is not None
    return as_table(policy_columns(outcome.plan))


def summary_table(outcome: Outcome) -> Table:
    """Names and values, in the order of the Summary sheet."""
    sections = summary_figures(outcome).values()
    return [[figure.name, figure.value] for section in sections for figure in section]


def evaluation_table(outcome: Outcome) -> Table:
    """The policy table's first columns, each row's costs, then the totals beside the first row."""
    plan = outcome.plan
    assert plan is not None
    totals = {
        "Total cost": plan.total_cost,
        "Overall fill rate": plan.overall_fill_rate,
        "Budget used": plan.budget_used,
        "Budget probability": plan.budget_probability,
    }
    below = [None] * (len(plan.component) - 1)
    beside = [numbers(heading, [value, *below]) for heading, value in totals.items()]
    return as_table([*main_columns(plan), *money_columns(plan), *beside])


def frontier_table(outcome: Outcome) -> Table:
    assert outcome.frontier is not None
    return as_table(frontier_columns(outcome.frontier))


def replay_table(outcome: Outcome) -> Table:
    assert outcome.replay is not None
    return as_table(replay_columns(outcome.replay))
