"""The buttons' sheets against the command line's, and the charts on them."""

import numpy as np
import pytest

from addin import cli
from tests.harness.example import column
from tests.harness.excel.charts import BAR, SCATTER
from tests.harness.looks import assert_same_sheets, charts, frame


def add_history(book, components=4):
    demand = np.random.default_rng(7).poisson(40, (components, 24)).astype(float).tolist()
    months = [f"{2023 + month // 12}-{month % 12 + 1:02}" for month in range(24)]
    rows = [[f"Part {n}", 5.0 + n % 9, 20.0, *each] for n, each in enumerate(demand)]
    book.cell("Stock", "A1:K9").clearContents(0xFFFF)
    settings = [["Order cost", 20.0], ["Holding rate", 0.2], ["Fill rate target", 0.95]]
    book.fill("Stock", [*settings, ["Distribution", "normal"]])  # the quickest to solve
    book.fill("Stock", [["Component", "Unit price", "Lead time (days)", *months], *rows], top=5)


def values(book, name, area):
    return [row[0] for row in book.cell(name, area.address).DataArray]


@pytest.mark.parametrize("command", ["solve", "frontier", "replay"])
def test_the_sheets_are_those_of_the_command_line(book, opened, tmp_path, command):
    if command == "replay":
        add_history(book)
    else:
        book.fill("Stock", [["Method", "paper" if command == "solve" else "optimal"]], top=2)
    saved, solved = book.save(tmp_path / "in.xlsx"), tmp_path / "out.xlsx"
    assert cli.main([command, str(saved), "--out", str(solved)]) == 0
    assert book.press(command) == ""
    assert_same_sheets(book, opened(solved), solved, book.names[1:])


def test_a_workbook_from_the_command_line_is_solved_again_in_place(book, opened, tmp_path):
    solved = tmp_path / "out.xlsx"
    assert cli.main(["solve", str(book.save(tmp_path / "in.xlsx")), "--out", str(solved)]) == 0
    again = opened(solved)
    before = again.names, again.rows("Policy"), frame(again, "Summary")
    assert again.press("solve") == ""
    assert (again.names, again.rows("Policy"), frame(again, "Summary")) == before


def test_the_cost_chart_is_bound_to_the_costs(book):
    book.press("solve")
    chart = charts(book, "Summary")[0]
    (series,) = chart.series
    assert chart.ChartType == BAR
    assert values(book, "Summary", series.XValues.area) == ["Ordering", "Holding", "Shortage"]
    assert sum(values(book, "Summary", series.values)[1:]) == pytest.approx(12_069.39, abs=0.01)
    assert series.HasDataLabels
    assert "Money" in chart.Axes(2, 1).AxisTitle.Text


def test_frontier_plots_cost_against_budget(book):
    assert book.press("frontier") == ""
    assert book.active == "Frontier"
    chart = charts(book, "Frontier")[0]
    budgets = values(book, "Frontier", chart.series[0].XValues.area)
    costs = values(book, "Frontier", chart.series[0].values)[1:]
    assert chart.ChartType == SCATTER
    assert chart.ChartTitle.Text
    assert budgets == sorted(budgets)
    assert 150_000 in budgets
    assert costs == sorted(costs, reverse=True)
    line, today = chart.series
    assert today.MarkerSize > line.MarkerSize


def test_replay_and_frontier_add_to_a_plan_and_a_new_plan_outdates_them(book):
    add_history(book)
    assert [book.press(command) for command in ("solve", "frontier", "replay")] == ["", "", ""]
    assert book.active == "Replay"
    assert charts(book, "Replay")
    assert not any("OUT OF DATE" in book.text(name) for name in book.names)
    book.press("solve")
    assert [name for name in book.names if "OUT OF DATE" in book.text(name)] == [
        "Frontier",
        "Replay",
    ]


def test_policy_prints_one_page_wide_under_its_headings(book):
    book.press("solve")
    page = book.excel.book.Sheets("Policy").PageSetup
    heading_row = book.find("Policy", "Component")[1:]
    assert (page.Zoom, page.FitToPagesWide) == (False, 1)
    assert page.PrintTitleRows == f"${heading_row}:${heading_row}"


@pytest.mark.parametrize("has_errors", [False, True])
def test_calls_to_excel_do_not_grow_with_the_rows(book, has_errors):
    def calls(components):
        add_history(book, components)
        if has_errors:
            book.fill("Stock", [["unknown"]] * components, top=6, left=1)
        book.press("solve")  # so that both counts are of solving again
        shown, book.excel.calls = len(book.excel.statuses), 0
        assert book.press("solve") == ""
        # The status bar is renewed by the clock, at two calls at most.
        return book.excel.calls - 2 * (len(book.excel.statuses) - shown), book.excel.calls

    few, many = calls(60), calls(600)
    assert many[0] <= few[1]
    if not has_errors:
        assert len(column(book.table("Policy", "Component"), "Component")) == 600
