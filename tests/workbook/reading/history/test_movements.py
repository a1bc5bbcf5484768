"""Lists of stock movements, in which not every row or column is demand."""

import pytest

from tests.workbook.reading.helpers import Read, read, sheet

ITEMS = "SKU|Price\na|1"


def ledger(kind, amount=50):
    rows = f"a|Jan-24|Issue|4\na|Jan-24|{kind}|{amount}\na|Feb-24|Issue|6"
    return [sheet(f"SKU|Month|Type|Qty\n{rows}", "Moves")]


@pytest.mark.parametrize(
    "kind",
    ["Receipt", "GOODS RECEIPT", "Forecast", "Opening balance", "Cancelled", "Transfer", "Return"],
)
def test_rows_that_are_not_demand_are_not_added_to_it(kind):
    error = Read(ITEMS, history=ledger(kind)).error
    assert error.startswith("Moves!C1") and f'"{kind}"' in error
    assert read(ITEMS, history=ledger(kind), columns={"Type": "ignore"}).history == [[54, 6]]


def test_rows_too_few_to_move_the_plan_are_only_pointed_out():
    result = read(ITEMS, history=ledger("Cancelled", 0.1))
    assert result.remark("warning", "Cancelled").startswith("Moves!C1")


@pytest.mark.parametrize(("kind", "amount"), [("Budget Cars", 50), ("Sale", 50), ("Sale", -1)])
def test_other_rows_are_demand(kind, amount):
    result = read(ITEMS, history=ledger(kind, amount))
    assert (result.history, result.said("warning")) == ([[4 + amount, 6]], [])


def test_signs_that_nearly_cancel_are_pointed_out():
    moves = sheet("SKU|Month|Qty\na|Jan-24|50\na|Jan-24|-45\na|Feb-24|50\na|Feb-24|-45", "Moves")
    assert read(ITEMS, history=[moves]).remark("warning", "cancel 90%").startswith("Moves!C1")


def test_what_went_out_is_the_demand():
    moves = sheet("SKU|Month|Qty in|Qty out|Balance\na|Jan-24|50|4|46\na|Feb-24|0|6|40")
    assert read(ITEMS, history=[moves]).history == [[4, 6]]


def test_unknown_headings_are_known_by_their_values_or_can_be_named():
    rows = [f"{name}|2024-0{month}-01|{month}" for month in (1, 2, 3) for name in "abc"]
    moves = [sheet("\n".join(["SKU|ds|y", *rows]))]
    items = f"{ITEMS}\nb|1\nc|1"
    assert read(items, history=moves).history == [[1, 2, 3]] * 3
    named = {"ds": "Date", "y": "Quantity"}
    assert read(items, history=moves, columns=named).history == [[1, 2, 3]] * 3


@pytest.mark.parametrize(
    ("first", "second", "warnings"),
    [((4, 6, 9), (4, 6, 9), 1), ((4, 6, 9), (4, 6, 2), 0), ((1, 1, 1), (1, 1, 1), 0)],
)
def test_rows_that_were_exported_twice_are_pointed_out(first, second, warnings):
    rows = [f"a|2024-0{at}|{n}" for part in (first, second) for at, n in enumerate(part, 1)]
    result = read(ITEMS, history=[sheet("\n".join(["SKU|Month|Qty", *rows]))])
    assert result.history == [[a + b for a, b in zip(first, second, strict=True)]]
    assert ["exported twice" in text for text in result.said("warning")] == [True] * warnings


@pytest.mark.parametrize(("measure", "warnings"), [("BOX", 1), ("pcs", 0), ("", 0)])
def test_one_component_in_two_units_of_measure(measure, warnings):
    rows = f"a|Jan-24|4|EA\na|Feb-24|6|{measure}\nb|Jan-24|1|KG"
    result = read(f"{ITEMS}\nb|1", history=[sheet(f"SKU|Month|Qty|UoM\n{rows}")])
    assert ['rows of "a",' in text for text in result.said("warning")] == [True] * warnings
