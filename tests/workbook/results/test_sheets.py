import math
from functools import cache

import numpy as np
import pytest

from tests.workbook import made_up
from tests.workbook.made_up import SHOP_SETTINGS, grids, paper, shop
from workbook.cells import Grid, is_results
from workbook.results import tables
from workbook.results.layout import STYLES, TEXT
from workbook.results.parts import percent
from workbook.results.sheets import OUT_OF_DATE, results_sheets
from workbook.run import run

NO_DEMAND = [(row, heading, 0) for row in range(3) for heading in made_up.PAPER_HEADINGS[4:9:3]]
NO_DEMAND += [(row, "Lead-time demand SD", 0) for row in range(3)]
CASES = {
    "paper": ("solve", paper(), {}),
    "method paper": ("solve", paper(), {"method": "paper"}),
    "no budget": ("solve", paper()[3:], {}),
    "no demand": ("solve", paper(*NO_DEMAND), {}),
    "skipped": ("solve", paper((2, "Unit price", "?")), {"skip_bad_rows": "yes"}),
    "refused": ("solve", paper((2, "Unit price", "?")), {}),
    "unreadable": ("solve", [["nothing"]], {}),
    "infeasible": ("solve", paper(), {"budget": "1"}),
    "check": ("check", paper(), {}),
    "frontier": ("frontier", paper(), {}),
    "frontier, no budget": ("frontier", paper()[3:], {}),
    "frontier, budget too small": ("frontier", paper(), {"budget": "1"}),
    "simulated replay": ("replay", paper(), {}),
    "replay": ("replay", shop(30), SHOP_SETTINGS),
    "shop": ("solve", shop(30), SHOP_SETTINGS),
    "large shop": ("solve", shop(700, months=12), SHOP_SETTINGS),
}


@cache
def outcome_of(case):
    command, rows, flags = CASES[case]
    return run(command, grids(rows), overrides=flags)


def sheet_of(case, name):
    return next(sheet for sheet in results_sheets(outcome_of(case)) if sheet.name == name)


def cells_of(sheet):
    return {
        (block.top + row, block.left + column): value
        for block in sheet.blocks
        for row, values in enumerate(block.rows)
        for column, value in enumerate(values)
    }


def values_in(sheet, area):
    cells = cells_of(sheet)
    columns = range(area.left, area.left + area.width)
    return [
        [cells[row, column] for column in columns]
        for row in range(area.top, area.top + area.height)
    ]


def words_of(sheet):
    return " ".join(row[0] for block in sheet.blocks if block.style == "lead" for row in block.rows)


def figures_of(case):
    return dict(tables.summary_table(outcome_of(case)))


@pytest.mark.parametrize("case", CASES)
def test_every_sheet_keeps_the_promises_of_the_layout(case):
    for sheet in results_sheets(outcome_of(case)):
        cells = cells_of(sheet)
        assert is_results(Grid(sheet.name, [[cells[0, 0]]]))
        assert isinstance(cells[OUT_OF_DATE.top, OUT_OF_DATE.left], str)
        assert len(cells) == sum(block.area.height * block.area.width for block in sheet.blocks)
        for value in cells.values():
            assert (
                value is None
                or type(value) is str
                or (type(value) is float and math.isfinite(value))
            )
        for block in sheet.blocks:
            assert block.style in STYLES and len(block.formats) in (0, block.area.width)
        for chart in sheet.charts:
            names, *points = values_in(sheet, chart.source)
            assert chart.title and chart.y_title and all(names) and points


def test_sheets_come_in_order_and_a_refusal_has_only_checks():
    def names(case):
        return [sheet.name for sheet in results_sheets(outcome_of(case))]

    assert names("paper") == ["Summary", "Policy", "Iterations", "Checks"]
    assert names("shop") == ["Summary", "Policy", "Compare", "Iterations", "Checks"]
    assert names("refused") == names("infeasible") == names("check") == ["Checks"]


def test_the_number_of_blocks_does_not_grow_with_the_rows():
    for name in ("Summary", "Policy", "Compare"):
        assert len(sheet_of("shop", name).blocks) == len(sheet_of("large shop", name).blocks)


@pytest.mark.parametrize(
    "case", ["method paper", "no budget", "no demand", "skipped", "large shop"]
)
def test_no_figure_of_the_summary_moves(case):
    def places(case):
        cells = cells_of(sheet_of(case, "Summary"))
        return {name: next(at for at in cells if cells[at] == name) for name in figures_of(case)}

    assert places(case) == places("paper")


def test_the_summary_of_the_papers_example():
    figures = figures_of("paper")
    assert figures["Total cost"] == pytest.approx(made_up.OPTIMAL_COST, abs=0.01)
    assert figures["Purchase cost"] == 150 * 10_000 + 3 * 4000 + 2 * 6000
    assert figures["Least budget"] == pytest.approx(made_up.LEAST_BUDGET, abs=0.02)
    assert (figures["Budget binds"], figures["Space limit"]) == ("yes", "no limit")
    richer = run("solve", grids(paper()), overrides={"budget": "151000"}).plan
    saving = made_up.OPTIMAL_COST - richer.total_cost
    assert figures["Saving from 1,000 more"] == pytest.approx(saving, abs=0.01)
    words = words_of(sheet_of("paper", "Summary"))
    assert (
        f"The budget binds: the plan uses 150,000 of 150,000. Another 1,000 would save {saving:.2f}"
        in words
    )
    assert "89.94% (90.31% was asked for)" in words and "The plan is optimal" in words


def test_method_paper_shows_its_distance_from_the_optimum_and_table_2():
    distance = (1_536_077.7 - made_up.OPTIMAL_COST) / (1_536_077.7 - 1_524_000)
    assert figures_of("method paper")["Distance from the optimum"] == pytest.approx(
        distance, rel=0.01
    )
    sheet = sheet_of("method paper", "Iterations")
    _, *points = values_in(sheet, sheet.charts[0].source)
    assert len(points) == 9 and points[0] == pytest.approx([1, 104_570.3], abs=0.1)


def test_a_budget_that_does_not_bind_and_a_skipped_row_are_said_in_words():
    assert "No budget was set. The plan would fit in one of" in words_of(
        sheet_of("no budget", "Summary")
    )
    loose = results_sheets(run("solve", grids(paper()), overrides={"budget": "300000"}))[0]
    assert "does not bind: the plan uses 254,584 of 300,000" in words_of(loose)
    assert "1 could not be planned" in words_of(sheet_of("skipped", "Summary"))


@pytest.mark.parametrize("case", ["paper", "large shop"])
def test_the_summarys_charts_add_up_and_stay_readable(case):
    sheet, figures = sheet_of(case, "Summary"), figures_of(case)
    cost, budget, service = (values_in(sheet, chart.source)[1:] for chart in sheet.charts)
    assert sum(row[1] for row in cost) == pytest.approx(figures["Cost without purchases"])
    assert sum(row[1] for row in budget) == pytest.approx(figures["Budget used"])
    assert sum(row[1] for row in service) == (outcome_of(case).plan.annual_demand > 0).sum()
    assert len(budget) <= 10


def test_those_who_pay_for_an_overall_fill_rate_are_counted_and_named():
    sheet, plan = sheet_of("large shop", "Summary"), outcome_of("large shop").plan
    assert (
        f"leaves {(plan.fill_rate < 0.79995).sum()} components with a fill rate under 80%"
        in words_of(sheet)
    )
    listed = next(b for b in sheet.blocks if b.style == "listed" and b.formats[:1] == [TEXT])
    assert [row[1] for row in listed.rows] == pytest.approx(np.sort(plan.fill_rate)[:10], abs=1e-4)


def test_policy_begins_with_the_promised_columns_and_is_what_the_formula_gives():
    sheet, table = sheet_of("skipped", "Policy"), tables.policy_table(outcome_of("skipped"))
    assert values_in(sheet, sheet.filter) == table
    assert table[0][:9] == [
        "Component", "Order quantity", "Reorder point", "Safety stock", "Safety factor",
        "Cycle service", "Fill rate", "Annual cost", "Note",
    ]  # fmt: skip
    assert table[3][:3] == ["Option 2", None, None] and "Unit price" in table[3][8]


def test_checks_links_each_problem_to_its_cell_and_shows_each_column():
    sheet = sheet_of("refused", "Checks")
    cells, (link,) = cells_of(sheet), sheet.links
    assert (link.sheet, link.cell, cells[link.row, link.column]) == (
        "Components",
        "D7",
        "Components!D7",
    )
    assert set(made_up.PAPER_HEADINGS) <= set(cells.values())


def test_checks_groups_many_errors_on_top_and_lists_every_one_below():
    rows = [
        made_up.PAPER_HEADINGS,
        *([f"P{n}", None, 5, f"ask {n}", 9, 1, 1, 2, 1] for n in range(500)),
    ]
    (sheet,) = results_sheets(run("solve", grids(rows)))
    assert len(sheet.links) == 1
    listed = values_in(sheet, sheet.filter)[1:]
    assert [row[0] for row in listed] == [f"Components!D{n}" for n in range(2, 502)]


def test_compare_totals_are_the_sums_of_its_rows():
    sheet = sheet_of("shop", "Compare")
    headings, *rows = values_in(sheet, sheet.filter)
    given = {row[0]: row[3:5] for row in shop(30)[1:]}
    assert {row[0]: [row[4], row[6]] for row in rows} == given
    assert headings[1:3] == ["Annual saving", "Stock freed"]
    totals = [figures_of("shop")[heading] for heading in headings[1:3]]
    assert totals == pytest.approx([sum(row[at] for row in rows) for at in (1, 2)])


def test_the_frontier_marks_todays_budget_on_both_charts():
    sheet = sheet_of("frontier", "Frontier")
    cost, service = ([p for p in values_in(sheet, c.source)[1:] if p[2]] for c in sheet.charts)
    assert cost[0] == pytest.approx([150_000, 12_069.39, 12_069.39], abs=0.01)
    assert service[0] == pytest.approx([150_000, 0.9978, 0.9978], abs=1e-4)
    assert len(cost) == len(service) == 1
    assert 12_069 < sheet.charts[0].y_limits[1] < 50_000


def test_replay_charts_each_policy_and_says_when_it_only_simulated():
    sheet = sheet_of("replay", "Replay")
    policies = [row[0] for row in values_in(sheet, sheet.charts[0].source)[1:]]
    assert policies == ["Plan", "Textbook", "Current"]
    assert "first 24 periods of the history and scored on the last 12" in words_of(sheet)
    assert "the arithmetic, not the assumptions" in words_of(sheet_of("simulated replay", "Replay"))


def test_words_never_round_a_service_up_to_certainty():
    assert [percent(share) for share in (0.95, 0.99996, 1)] == ["95.00%", "over 99.99%", "100.00%"]
