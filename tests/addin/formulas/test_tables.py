"""Formulas that spill a table, through xlwings' real dispatch."""

from datetime import date
from decimal import Decimal

import pytest

from addin.formulas import tables
from addin.xlam.wrappers import formulas
from tests.harness import example
from tests.harness.example import BUDGET, CONFIDENCE, TABLE, changed, column
from tests.harness.excel.contents import NOT_AVAILABLE, SPILL
from tests.harness.windows import MISSING, call

QUANTITIES = tuple((each,) for each in example.ORDER_QUANTITIES)
POINTS = tuple((each,) for each in example.REORDER_POINTS)
OPTIMUM = pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)

# For each formula: the arguments between the table and the confidence.
BETWEEN = {
    "QR_SOLVE": (BUDGET,),
    "QR_SUMMARY": (BUDGET,),
    "QR_EVALUATE": (QUANTITIES, POINTS, BUDGET),
    "QR_FRONTIER": (((BUDGET, 200_000.0),),),
}
each_formula = pytest.mark.parametrize("name", BETWEEN)


def on(name, table, confidence=CONFIDENCE):
    return call(name, table, *BETWEEN[name], confidence)


def assert_one_line(answer, *words):
    assert isinstance(answer, str)
    assert answer.startswith("QR Solve: ")
    assert "\n" not in answer
    assert "Error" not in answer
    assert not answer.startswith("QR Solve: --")
    assert all(word in answer for word in words), answer


def test_every_table_formula_is_covered():
    assert {each.name for each in formulas() if each.kind == "table"} == {*BETWEEN, "QR_FORECAST"}


def test_solve_spills_the_papers_optimum_under_its_headings():
    table = on("QR_SOLVE", TABLE)
    assert table[0][:9] == [
        *("Component", "Order quantity", "Reorder point", "Safety stock", "Safety factor"),
        *("Cycle service", "Fill rate", "Annual cost", "Note"),
    ]
    assert column(table, "Order quantity") == OPTIMUM
    assert column(table, "Reorder point") == pytest.approx(example.REORDER_POINTS, abs=1e-3)


def test_method_paper():
    table = call("QR_SOLVE", TABLE, BUDGET, CONFIDENCE, "Paper")
    assert column(table, "Order quantity") == pytest.approx([858.9, 580.3, 648.6], abs=0.05)


@pytest.mark.parametrize("nothing", [MISSING, None, ""])
def test_no_budget_is_no_limit(nothing):
    table = call("QR_SOLVE", TABLE, nothing, nothing, nothing)
    unlimited = pytest.approx(example.UNLIMITED_ORDER_QUANTITIES, abs=0.01)
    assert column(table, "Order quantity") == unlimited


def test_a_range_of_settings_which_an_argument_beats():
    settings = (("Budget", BUDGET), ("Confidence", CONFIDENCE), (None, None))
    assert column(call("QR_SOLVE", TABLE, settings), "Order quantity") == OPTIMUM
    settings = (("Budget", BUDGET), ("Confidence", 0.5))
    assert column(call("QR_SOLVE", TABLE, settings, CONFIDENCE), "Order quantity") == OPTIMUM


@pytest.mark.parametrize("budgets", [((BUDGET, 9e4),), ((BUDGET,), (9e4,))])
def test_several_budgets_are_not_taken_for_none(budgets):
    assert_one_line(call("QR_SOLVE", TABLE, budgets))


@pytest.mark.parametrize("name", ["QR_SOLVE", "QR_SUMMARY"])
def test_a_warning_is_shown_beside_the_table(name):
    settings = (("Budget", BUDGET), ("Warehouse rent", 5000.0))
    table, quiet = call(name, TABLE, settings), call(name, TABLE, BUDGET)
    assert len(table) == len(quiet)
    assert len(table[0]) == len(quiet[0]) + 1
    assert '"Warehouse rent" is not a setting' in column(table, "Warnings")[0]


@pytest.mark.parametrize(("name", "position"), [("QR_SOLVE", 24), ("QR_EVALUATE", 19)])
def test_warnings_and_the_columns_after_it_never_move(name, position):
    quiet = BETWEEN[name][:-1]
    warned = (*quiet, (("Budget", 1e6), ("Warehouse rent", 5000.0)))
    assert len(call(name, TABLE, *quiet)[0]) == position
    assert call(name, TABLE, *warned)[0][position:] == ["Warnings"]
    located = ((*TABLE[0], "Location"), *((*row, "North") for row in TABLE[1:]))
    for table in (call(name, located, *quiet), call(name, located, *warned)):
        assert table[0][position : position + 2] == ["Warnings", "Location"]
        assert column(table, "Location") == ["North"] * 3


def test_evaluate_follows_blank_rows_and_components_without_a_policy():
    blank = (None,)
    gapped = [(*cells[:2], blank, cells[2]) for cells in (QUANTITIES, POINTS)]
    table = call("QR_EVALUATE", (*TABLE[:3], blank * len(TABLE[0]), TABLE[3]), *gapped)
    assert column(table, "Order quantity") == example.ORDER_QUANTITIES
    idle = ("Idle", "independent", 1.0, 1.0, 0.0, 1.0, 1.0, 0.0, 0.0, None, None)
    table = call("QR_EVALUATE", (*TABLE[:3], idle, TABLE[3]), *gapped)
    assert column(table, "Order quantity")[2:] == [0, example.ORDER_QUANTITIES[2]]


def test_summary_gives_names_and_values():
    figures = dict(on("QR_SUMMARY", TABLE))
    assert figures["Total cost"] == pytest.approx(example.TOTAL_COST, abs=0.01)
    assert figures["Budget used"] == pytest.approx(BUDGET)


@pytest.mark.parametrize(
    "shaped",
    [
        lambda cells: cells,
        lambda cells: (tuple(cell for (cell,) in cells),),
        lambda cells: (("Heading",), *cells, (None,), (None,)),
    ],
    ids=["column", "row", "heading and blanks"],
)
def test_evaluate_prices_the_given_policy(shaped):
    table = call("QR_EVALUATE", TABLE, shaped(QUANTITIES), shaped(POINTS))
    assert sum(column(table, "Annual cost")) == pytest.approx(example.TOTAL_COST, abs=0.01)
    assert column(table, "Cycle service") == pytest.approx([0.8512, 0.9251, 0.9493], abs=5e-5)


@pytest.mark.parametrize(
    "quantities",
    [
        QUANTITIES[:2],
        (*QUANTITIES, (5.0,)),
        (QUANTITIES[0], (None,), QUANTITIES[2]),
        (QUANTITIES[0], (NOT_AVAILABLE,), QUANTITIES[2]),
        (("860",), *QUANTITIES[1:]),
        (QUANTITIES[0], (-1.0,), QUANTITIES[2]),
        ((1.0, 2.0),) * 3,
        100.0,
    ],
)
def test_evaluate_refuses_a_policy_that_does_not_fit_the_table(quantities):
    assert_one_line(call("QR_EVALUATE", TABLE, quantities, POINTS))


def test_frontier_gives_a_row_for_each_budget():
    table = call("QR_FRONTIER", TABLE, ((BUDGET,), (1e6,), (None,)), CONFIDENCE)
    assert column(table, "Budget") == [BUDGET, 1e6]
    assert column(table, "Total cost") == pytest.approx([1_536_069.39, 1_534_377.34], abs=0.01)
    assert call("QR_FRONTIER", TABLE, BUDGET, CONFIDENCE) == table[:2]


@pytest.mark.parametrize("budgets", [None, ((BUDGET, SPILL),), ((BUDGET, -1.0),), "many"])
def test_frontier_refuses_budgets_that_are_not_amounts(budgets):
    assert_one_line(call("QR_FRONTIER", TABLE, budgets))


@each_formula
def test_blank_rows_below_and_currency_change_nothing(name):
    untidy = (*changed(1, "Unit price", Decimal("150.0000")), *[(None,) * len(TABLE[0])] * 50)
    assert isinstance(on(name, TABLE), list)
    assert on(name, untidy) == on(name, TABLE)


@each_formula
@pytest.mark.parametrize(("cell", "shown"), [(NOT_AVAILABLE, "#N/A"), (SPILL, "#SPILL!")])
def test_an_error_cell_is_named_even_where_a_blank_would_do(name, cell, shown):
    assert_one_line(on(name, changed(2, "Service cost", cell)), "K3", "Service cost", shown)
    assert_one_line(on(name, TABLE, confidence=cell), "Confidence", shown)


@each_formula
@pytest.mark.parametrize(
    "table", [None, MISSING, 5.0, "Component", TABLE[:1], TABLE[1:], ((1.0,), (2.0,))]
)
def test_what_is_not_a_table_gets_one_line(name, table):
    assert_one_line(on(name, table))


@each_formula
def test_a_range_where_one_value_belongs(name):
    assert_one_line(on(name, TABLE, confidence=((0.9, 0.95),)), "confidence")


def test_a_budget_that_is_an_error_or_too_small():
    assert_one_line(call("QR_SOLVE", TABLE, NOT_AVAILABLE), "Budget", "#N/A")
    assert_one_line(call("QR_SOLVE", TABLE, 5000.0, CONFIDENCE), "9,97")


def test_dates_that_arrive_as_plain_numbers_still_head_a_history():
    months = [float((date(2024, month, 1) - date(1899, 12, 30)).days) for month in range(1, 13)]
    headings = ("SKU", "Price", "Lead time (days)", "Order cost", "Holding cost", "Shortage cost")
    table = ((*headings, *months), ("Bolt", 2.0, 10.0, 20.0, 0.4, 5.0, *[90.0, 110.0] * 6))
    policy = call("QR_SOLVE", table, (("Forecast", "mean"),))
    assert column(policy, "Annual demand") == [pytest.approx(1200)]


def test_names_come_back_as_text_that_vba_can_return():
    for name in ("=1+1", "00123"):
        assert on("QR_SOLVE", changed(1, "Component", name))[1][0] == name
    assert on("QR_SOLVE", changed(1, "Component", "x" * 300))[1][0] == "x" * 254 + "…"


def test_a_fault_of_ours_is_a_line_and_no_traceback(monkeypatch):
    monkeypatch.setattr(tables, "run", lambda *_, **__: 1 / 0)
    answer = on("QR_SOLVE", TABLE)
    assert answer.startswith("QR Solve: ")
    assert "press Doctor" in answer
    assert "\n" not in answer
