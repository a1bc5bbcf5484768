"""Which sheets an outcome has, and what they are called."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from qrcore.plan import orders_of
from workbook.cells import our_sheet_name
from workbook.outcome import Outcome
from workbook.results.checks import checks_sheet
from workbook.results.columns import columns_sheet
from workbook.results.compare import compare_sheet
from workbook.results.forecast import forecast_sheet
from workbook.results.frontier import frontier_sheet
from workbook.results.iterations import iterations_sheet
from workbook.results.layout import Block, Sheet
from workbook.results.orders import orders_sheet
from workbook.results.parts import NOTICE_ROW
from workbook.results.policy import policy_sheet
from workbook.results.replay import replay_sheet
from workbook.results.summary import summary_sheet

# To be written over the line under the title of each results sheet that a run did not renew.
OUT_OF_DATE = Block(
    NOTICE_ROW,
    0,
    [["OUT OF DATE: this sheet is from an earlier run. Do not order from it."]],
    "alert",
)


def results_sheets(
    outcome: Outcome,
    theirs: Collection[str] = (),
    ours: Collection[str] = (),
    renamed: Mapping[str, str] = {},
) -> list[Sheet]:
    """The sheets in their order; the first is the one to land on. A refusal starts at Checks.

    `theirs` names the analyst's sheets in the workbook, and `ours` the results already in it.
    `renamed` gives the name that an input sheet has in that workbook, where it has another.
    """
    sheets = []
    if (plan := outcome.plan) and (problem := outcome.problem):
        sheets.append(summary_sheet(outcome))
        if orders := orders_of(plan):
            sheets.insert(outcome.command != "orders", orders_sheet(problem, plan, orders))
        sheets.append(policy_sheet(plan))
        if problem.history and outcome.outlook:
            sheets.append(forecast_sheet(plan, problem.history, outcome.outlook))
        if outcome.comparison is not None:
            sheets.append(compare_sheet(plan, outcome.comparison))
        sheets.append(iterations_sheet(plan))
    if outcome.frontier is not None:
        sheets.append(frontier_sheet(outcome))
    if outcome.replay is not None:
        sheets.append(replay_sheet(outcome.replay))
    sheets.append(checks_sheet(outcome))
    if outcome.account and outcome.account.columns:
        sheets.append(columns_sheet(outcome.account, renamed))
    return [replace(sheet, name=our_sheet_name(sheet.name, theirs, ours)) for sheet in sheets]
