from dataclasses import replace

import numpy as np
import pytest

from qrcore.plan import Tuning
from tests.workbook import made_up
from tests.workbook.made_up import grids, paper, shop
from tests.workbook.results.cases import (
    STORE_SETTINGS,
    STORES,
    cells_of,
    figures_of,
    outcome_of,
    records_in,
    sheet_in,
    sheet_of,
    values_in,
    words_of,
)
from workbook.results import tables
from workbook.results.layout import TEXT
from workbook.results.parts import percent
from workbook.results.sheets import results_sheets
from workbook.run import run


@pytest.mark.parametrize(
    "case", ["method paper", "no budget", "no demand", "skipped", "large shop", "stockroom"]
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


def test_words_never_round_a_service_up_to_certainty():
    assert [percent(share) for share in (0.95, 0.99996, 1)] == ["95.00%", "over 99.99%", "100.00%"]


def shown_figures(case):
    sheet = sheet_of(case, "Summary")
    hidden = {row for rows in sheet.hidden_rows for row in rows}
    names = {name for (row, at), name in cells_of(sheet).items() if at == 0 and row not in hidden}
    return names & set(figures_of(case))


def test_figures_that_do_not_apply_are_hidden_and_say_so():
    budget = {"Budget", "Shadow price", "Saving from 1,000 more", "Budget probability"}
    today = {"Order value", "Lines to order", "Annual saving"}
    never = {"Safety margin", "Space limit", "Components not planned"}
    assert shown_figures("paper") & (budget | today | never) == budget
    assert shown_figures("stockroom") & (budget | today | never) == today
    assert figures_of("paper")["Order value"] == "not given"


@pytest.mark.parametrize("case", ["paper", "large shop", "stockroom"])
def test_no_chart_draws_on_a_hidden_row_which_excel_would_leave_out(case):
    sheet = sheet_of(case, "Summary")
    hidden = {row for rows in sheet.hidden_rows for row in rows}
    for chart in sheet.charts:
        assert hidden.isdisjoint(range(chart.source.top, chart.source.top + chart.source.height))


def test_it_leads_with_todays_orders_where_there_is_stock():
    value = sum(line["Order value"] for line in records_in(sheet_of("stores", "Orders")))
    words = words_of(sheet_of("stores", "Summary"))
    assert words.startswith(f"Order 2 lines on 2025-03-03, for {value:,.2f}.")
    assert figures_of("stores")["Order value"] == pytest.approx(value)
    assert words_of(sheet_of("shop", "Summary")).startswith("Set the order quantity")


def test_the_rate_by_value_stands_beside_the_rate_by_units():
    policy = records_in(sheet_of("shop", "Policy"))
    prices = [row[1] for row in shop(30)[1:]]
    rates, demand = ([row[key] for row in policy] for key in ("Fill rate", "Annual demand"))
    by_units, by_value = (
        np.average(rates, weights=w) for w in (demand, np.multiply(demand, prices))
    )
    assert figures_of("shop")["Fill rate by value"] == pytest.approx(by_value)
    words = words_of(sheet_of("shop", "Summary"))
    assert f"{by_units:.2%} are met from stock at once; by value, {by_value:.2%}" in words


@pytest.mark.parametrize(
    ("reviews", "said"),
    [
        ([None, None], 'after every issue: if you order weekly, set Review period to "1 week"'),
        (["1 day", "1 day"], "reviewed every day."),
        (["1 week", "2 weeks"], "reviewed every 7 to 14 days."),
        (["1 week", None], "every 7 days for 1 component, and otherwise after every issue"),
    ],
)
def test_it_says_which_review_was_assumed(reviews, said):
    rows = [[*row, r] for row, r in zip(STORES, ["Review period", *reviews], strict=False)]
    settings = {key: value for key, value in STORE_SETTINGS.items() if key != "review_period"}
    assert said in words_of(sheet_in(run("solve", grids(rows), overrides=settings), "Summary"))


def test_under_lost_sales_only_what_is_sold_is_bought():
    settings = STORE_SETTINGS | {"lost_sales": "yes", "fill_rate_target": "80%"}
    outcome = run("solve", grids(STORES), overrides=settings)
    figures, wanted = dict(tables.summary_table(outcome)), 4.25 * outcome.plan.annual_demand[0]
    assert figures["Purchase cost"] == pytest.approx(wanted * figures["Fill rate by value"])
    sheet = sheet_in(outcome, "Summary")
    assert "is lost" in words_of(sheet) and "purchases of what is sold" in words_of(sheet)
    assert not any("lower total cost" in str(cell) for cell in cells_of(sheet).values())


def test_after_tuning_the_bound_is_said_to_be_of_the_adjusted_problem():
    outcome = outcome_of("paper")
    tuning = Tuning(factor=0.7, rows=np.array([True, True, False]), saving=0.083, periods=26)
    sheet = sheet_in(replace(outcome, plan=replace(outcome.plan, _tuning=tuning)), "Summary")
    words, cells = words_of(sheet), cells_of(sheet)
    assert "adjusted problem, with the shortage cost of 2 components multiplied by 0.70" in words
    assert "last 26 periods" in words and "saved 8.3%" in words
    row = next(row for (row, _), value in cells.items() if value == "Lower bound")
    assert "at 0.70 times the shortage cost" in cells[row, 2]
    assert "adjusted" not in words_of(sheet_of("paper", "Summary"))
