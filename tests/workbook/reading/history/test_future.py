"""The analyst's own forecast as periods after the history."""

import pytest

from tests.workbook.reading.helpers import read, sheet

ITEMS = "SKU|Price\na|1"
PAST = sheet("SKU|2024-01|2024-02|2024-03\na|4|5|6", "Sales")
WITH_CAPTIONS = (
    "||Actual|Actual|Actual|Forecast|Forecast\nSKU|Price|Jan-24|Feb-24|Mar-24|Apr-24|May-24"
)
LONG = """
SKU|Month|Qty|Forecast
a|2024-01|4|1
a|2024-02|5|1
a|2024-03|6|1
a|2024-04||9
a|2024-05||8
"""


@pytest.mark.parametrize(
    ("grids", "options"),
    [
        ([f"{WITH_CAPTIONS}\na|1|4|5|6|9|8"], {}),
        ([ITEMS, PAST, sheet("SKU|2024-03|2024-04|2024-05\na|1|9|8", "Forecast")], {}),
        ([ITEMS, PAST], {"joins": [[sheet("SKU|2024-04|2024-05\na|9|8", "forecast.csv")]]}),
        ([ITEMS, PAST], {"joins": [[sheet("SKU|Month|Fcst\na|2024-04|9\na|2024-05|8", "x")]]}),
        ([ITEMS], {"history": [sheet(LONG, "Sales")]}),
    ],
    ids=["captions", "sheet", "wide file", "long file", "column"],
)
def test_every_shape_gives_the_same_past_and_future(grids, options):
    result = read(*grids, **options)
    assert (result.history, result.future) == ([[4, 5, 6]], [[9, 8]])
    assert result.said("warning") == []


def test_it_can_be_left_out():
    result = read(ITEMS, history=[sheet(LONG, "Sales")], columns={"Forecast": "ignore"})
    assert (result.history, result.future) == ([[4, 5, 6]], None)


def test_months_are_shared_out_over_the_weeks_of_the_history():
    weeks = sheet("SKU|2024-03-11|2024-03-18|2024-03-25\na|9|9|9", "Sales")
    result = read(ITEMS, weeks, sheet("SKU|2024-04|2024-05\na|30|62", "Forecast"))
    assert result.future[0][:8] == pytest.approx([7, 7, 7, 7, 2 + 5 * 2, 14, 14, 14])


def test_a_budget_is_planned_on_only_when_asked():
    table = f"{WITH_CAPTIONS.replace('Forecast', 'Budget')}\na|1|4|5|6|9|8"
    assert read(table).future is None and read(table).remark("warning", "budget=Forecast")
    assert read(table, columns={"budget": "Forecast"}).future == [[9, 8]]


def test_a_forecast_far_above_the_past_is_pointed_out():
    assert read(f"{WITH_CAPTIONS}\na|1|4|5|6|90|80").remark("warning", "over 3 times")


def test_a_column_with_no_unit_of_time_is_not_dropped_in_silence():
    result = read("SKU|Price|Forecast|Jan-24|Feb-24\na|1|9|4|5")
    assert "demand" not in result.keys and result.remark("warning", "Forecast=Demand per month")
