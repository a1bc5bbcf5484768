"""The path that the command line, the button and the formulas share."""

import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.workbook import made_up
from tests.workbook.made_up import grids, paper
from workbook.cells import FORMAT_VERSION, UNCALCULATED, CellError, Grid
from workbook.results import tables
from workbook.results.document import as_json
from workbook.results.report import report
from workbook.results.sheets import results_sheets
from workbook.run import run


def test_check_finds_problems_and_solves_nothing():
    assert (run("check", grids(paper())).status, run("check", grids(paper())).plan) == (
        "valid",
        None,
    )
    assert run("check", grids(paper((0, "Unit price", -1)))).status == "invalid"


@pytest.mark.parametrize("command", ["solve", "check", "frontier", "replay"])
def test_every_command_warns_once_of_a_skipped_row(command):
    rows, flags = paper((2, "Unit price", "ask")), {"skip_bad_rows": "yes"}
    outcome = run(command, grids(rows), overrides=flags)
    assert outcome.succeeded
    assert [m.level for m in outcome.messages if m.where == "Components!D7"] == ["warning"]


def test_an_error_in_reading_and_one_in_the_model_come_in_one_run():
    outcome = run("solve", grids(paper((1, "Role", "necessary"))), overrides={"budget": "lots"})
    assert outcome.status == "invalid"
    assert "lots" in outcome.errors[0].text
    assert any(m.where.startswith("Components!") and "necessary" in m.text for m in outcome.errors)
    assert "\n" not in outcome.refusal and "more to mend" in outcome.refusal


def test_a_newer_format_is_refused_in_plain_words():
    newer = Grid("Summary", [[f"QR Solve results, format {FORMAT_VERSION + 1}."]])
    outcome = run("solve", [*grids(paper()), newer])
    assert outcome.status == "invalid"
    assert outcome.refusal.startswith("Summary!A1: This workbook was made by a newer QR Solve")


def test_a_given_policy_is_evaluated_with_its_totals():
    policy = made_up.OPTIMAL_QUANTITIES, made_up.OPTIMAL_POINTS
    headings, first, *others = tables.evaluation_table(
        run("evaluate", grids(paper()), policy=policy)
    )
    first = dict(zip(headings, first, strict=True))
    assert len(others) == 2
    assert first["Cycle service"] == pytest.approx(0.8512, abs=1e-4)
    assert first["Total cost"] == pytest.approx(made_up.OPTIMAL_COST, abs=0.01)
    assert first["Budget used"] == pytest.approx(150_000, abs=0.1)
    assert first["Budget probability"] == pytest.approx(0.8994, abs=1e-4)


def test_the_frontier_at_given_budgets():
    outcome = run("frontier", grids(paper()), budgets=[5000, 150_000, 1e6])
    headings, *rows = tables.frontier_table(outcome)
    assert headings[:2] == ["Budget", "Total cost"]
    assert [row[0] for row in rows] == [5000, 150_000, 1e6]
    assert [row[1] for row in rows] == pytest.approx(
        [None, made_up.OPTIMAL_COST, 1_534_377.34], abs=0.01
    )
    assert rows[0][headings.index("Status")] == "infeasible"


ODD_CELLS = st.sampled_from(
    [None, "", "-", "n/a", "=1+1", 0, 1, -1, 0.5, 1e-9, 1e12, True, date(2024, 1, 1),
     CellError("#N/A"), UNCALCULATED]
)  # fmt: skip
CHANGES = st.tuples(st.integers(0, 2), st.sampled_from(made_up.PAPER_HEADINGS), ODD_CELLS)


@settings(max_examples=60)
@given(st.lists(CHANGES, max_size=4), st.sampled_from(["optimal", "paper"]), st.booleans())
def test_any_cells_give_a_plan_or_a_reason_in_every_form(changes, method, skip):
    flags = {"method": method, "skip_bad_rows": "yes" if skip else "no"}
    outcome = run("solve", grids(paper(*changes)), overrides=flags)
    assert outcome.succeeded == (outcome.plan is not None) == (not outcome.errors)
    assert json.loads(as_json(outcome))["status"] == outcome.status
    assert " nan" not in report(outcome)
    cells = [c for s in results_sheets(outcome) for b in s.blocks for row in b.rows for c in row]
    assert all(cell == cell for cell in cells)
