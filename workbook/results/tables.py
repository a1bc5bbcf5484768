"""The plain tables that formulas spill and CSV files hold, for an outcome that succeeded.

A cell is None, a finite number, a date or text. All but the summary start with their headings.
"""

from qrcore.errors import InputError
from qrcore.plan import orders_of
from workbook.cells import Cell
from workbook.outcome import Outcome
from workbook.results.figures import summary_figures
from workbook.results.frontier import frontier_columns
from workbook.results.orders import NO_ORDER_LIST, line_columns
from workbook.results.parts import as_table, filled, numbers, texts
from workbook.results.policy import main_columns, money_columns, policy_columns
from workbook.results.replay import replay_columns

Table = list[list[Cell]]


def policy_table(outcome: Outcome) -> Table:
    assert outcome.plan is not None
    return as_table(policy_columns(outcome.plan))


def orders_table(outcome: Outcome) -> Table:
    """The same columns whatever the input, with numbers as an ERP takes them: 120, not 120.0."""
    assert outcome.plan is not None
    if (orders := orders_of(outcome.plan)) is None:
        raise InputError(f"{NO_ORDER_LIST} Add that column, with today's stock.")
    return [[*map(_tidy, row)] for row in as_table(line_columns(outcome.plan, orders))]


def _tidy(cell: Cell) -> Cell:
    if not isinstance(cell, float):
        return cell
    number = float(f"{cell:.14g}")  # so that 3 packs of 0.1 are 0.3
    return int(number) if number.is_integer() else number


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
    location = filled([texts("Location", plan.location)])
    return as_table([*main_columns(plan), *money_columns(plan), *beside, *location])


def frontier_table(outcome: Outcome) -> Table:
    assert outcome.frontier is not None
    return as_table(frontier_columns(outcome.frontier))


def replay_table(outcome: Outcome) -> Table:
    assert outcome.replay is not None
    return as_table(replay_columns(outcome.replay))
