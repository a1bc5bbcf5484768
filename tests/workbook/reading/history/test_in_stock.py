"""The periods in which a component was out of stock, laid on those of the history."""

import pytest

from tests.workbook.reading.helpers import Read, read, sheet

ITEMS = "SKU|Price|2024-01|2024-02|2024-03\na|1|1|0|3\nb|1|4|5|6"
FEBRUARY = [[True, False, True], [True] * 3]


def marks(table, items=ITEMS):
    return Read(items, in_stock=[sheet(table, "Marks")])


def days_out(count):
    return "\n".join(["SKU|Date|In stock", *(f"a|2024-02-{day + 2:02}|no" for day in range(count))])


@pytest.mark.parametrize(
    "table",
    [
        "SKU|2024-01|2024-02|2024-03\nb|1|1|1\na|1|0|1",
        "SKU|2023-12|2024-01|2024-02|2024-03|2024-04\na|no|yes|no||no\nb|no|yes|yes|yes|no",
        "SKU|Mar-24|Feb-24|Jan-24\na|True|False|True\nb|True|True|True",
        "SKU|Date|In stock\na|2024-02-01|no",
        "SKU|Month|Out of stock\na|2024-02|yes\nb|2024-02|no",
        days_out(12),
    ],
)
def test_every_shape_marks_the_same_period(table):
    result = marks(table)
    assert (result.in_stock, result.said("error"), result.said("warning")) == (FEBRUARY, [], [])


def test_a_few_days_do_not_spoil_a_month():
    assert marks(days_out(2)).in_stock == [[True] * 3] * 2


def test_a_column_of_a_long_history_and_a_sheet_found_by_its_name():
    rows = "a|2024-01|1|1\na|2024-02|0|0\na|2024-03|3|1\nb|2024-01|4|1"
    history = [sheet(f"SKU|Month|Qty|In stock\n{rows}", "Sales")]
    assert read("SKU|Price\na|1\nb|1", history=history).in_stock == FEBRUARY
    assert (
        read(ITEMS, sheet("SKU|2024-01|2024-02|2024-03\na|1|0|1", "In stock")).in_stock == FEBRUARY
    )


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("SKU|2022-01|2022-02|2022-03\na|1|0|1", "none of the history's periods"),
        ("SKU|2024-01|2024-02|2024-03\na|1|maybe|1", "Marks!C2"),
        ("SKU|2023|2024|2025\na|1|0|1", "is in years"),
    ],
)
def test_marks_that_cannot_be_placed_or_read_are_refused(table, words):
    assert words in marks(table).error


def test_periods_that_it_lacks_are_pointed_out():
    assert marks("SKU|2024-02|2024-03\na|0|1\nb|1|1").remark("warning", "lacks 1 period")
