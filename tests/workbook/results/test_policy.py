from tests.workbook.results.cases import STORES, outcome_of, records_in, sheet_of, values_in
from workbook.results import tables


def test_policy_begins_with_the_promised_columns_and_is_what_the_formula_gives():
    sheet, table = sheet_of("skipped", "Policy"), tables.policy_table(outcome_of("skipped"))
    assert values_in(sheet, sheet.filter) == table
    assert table[0][:9] == [
        "Component", "Order quantity", "Reorder point", "Safety stock", "Safety factor",
        "Cycle service", "Fill rate", "Annual cost", "Note",
    ]  # fmt: skip
    assert table[3][:3] == ["Option 2", None, None] and "Unit price" in table[3][8]


def shown_headings(case):
    sheet = sheet_of(case, "Policy")
    hidden = {column for columns in sheet.hidden_columns for column in columns}
    return [name for at, name in enumerate(records_in(sheet)[0]) if at not in hidden]


def test_min_and_max_are_the_reorder_point_and_one_order_above_it():
    rows = records_in(sheet_of("stores", "Policy"))
    assert [(row["Component"], row["Location"]) for row in rows] == [(*r[:2],) for r in STORES[1:]]
    for row in rows:
        assert row["Minimum"] == row["Reorder point"]
        assert row["Maximum"] == row["Reorder point"] + row["Order quantity"]


def test_a_stock_room_sees_its_columns_next_and_nobody_sees_empty_ones():
    stock = ["Minimum", "Maximum", "Order now", "Days of cover", "Excess"]
    assert shown_headings("stores")[8:] == ["Note", "Location", *stock]
    assert shown_headings("paper")[-3:] == ["Average stock value", "Minimum", "Maximum"]
