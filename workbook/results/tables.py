"""The plain tables that formulas spill and CSV files hold, for an outcome that succeeded.

A cell is None, a finite number or text. Each table but the summary starts with its headings.
"""

from workbook.cells import Cell
from workbook.outcome import Outcome
from workbook.results.figures import summary_figures
from workbook.results.frontier import frontier_columns
from workbook.results.parts import as_table
from workbook.results.policy import policy_columns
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
    """A given policy's cost and service, in the columns of the policy table."""
    return policy_table(outcome)


def frontier_table(outcome: Outcome) -> Table:
    assert outcome.frontier is not None
    return as_table(frontier_columns(outcome.frontier))


def replay_table(outcome: Outcome) -> Table:
    assert outcome.replay is not None
    return as_table(replay_columns(outcome.replay))
