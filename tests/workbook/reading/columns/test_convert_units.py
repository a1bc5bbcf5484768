import math
from datetime import timedelta

import pytest

from tests.workbook.reading.helpers import Read, read
from tests.workbook.reading.messages.runs import case
from workbook.cells import Grid


def units(result):
    return result.settings.period, result.settings.lead_time_unit


def test_units_come_from_the_headings():
    result = read("SKU|Price|Demand (per week)|Lead time (days)\na|1|70|14")
    assert (units(result), result["demand"], result["lead_time"]) == (("weeks", "days"), [70], [14])


def test_units_are_not_guessed():
    assert units(read("SKU|Price|Demand|Lead time\na|1|70|14")) == (None, None)


def test_a_heading_beats_the_setting_and_is_converted_to_it():
    table = (
        "SKU|Price|Daily demand|Demand SD (per day)|Lead time (weeks)|Lead time SD\na|1|10|3|2|4"
    )
    result = read(table, overrides={"period": "weeks", "lead_time_unit": "days"})
    assert units(result) == ("weeks", "days")
    assert result["demand"] + result["demand_sd"] == pytest.approx([70, 3 * math.sqrt(7)])
    assert (result["lead_time"], result["lead_time_sd"]) == ([14], [4])
    assert result.remark("warning", "Lead time SD").startswith("Data!F1")


def test_an_sd_follows_its_column():
    result = read("SKU|Price|Lead time (weeks)|Lead time SD\na|1|2|1")
    assert (result["lead_time_sd"], units(result)[1]) == ([1], "weeks")


def test_demand_is_converted_to_the_period_of_the_history():
    result = read("SKU|Price|Demand (per day)|W1|W2\na|1|10||\nb|1||5|6")
    assert (result["demand"][0], units(result)[0]) == (pytest.approx(70), "weeks")


def test_the_history_does_not_lend_its_period_to_a_demand_column():
    error = Read("SKU|Price|Demand|W1|W2\na|1|10|5|6").error
    assert error.startswith("Data!C1: The unit of time for Demand is not stated.")


def test_a_demand_column_does_not_lend_its_period_to_the_history():
    error = Read("SKU|Price|Annual usage|Weekly demand|P1|P2\na|1|3|10|5|6").error
    assert "period of the history is not stated" in error


def test_each_row_may_have_its_own_unit():
    assert read("SKU|Price|Lead time\na|1|2 weeks\nb|1|7d")["lead_time"] == [2, 1]
    assert read("SKU|Price|LT|LT unit\na|1|7|days\nb|1|2|W")["lead_time"] == [7, 14]
    assert Read("SKU|Price|Lead time\na|1|2 weeks\nb|1|7").error.startswith("Data!C3")


def test_working_days():
    result = read("SKU|Price|Lead time (working days)\na|1|10")
    assert (result["lead_time"], units(result)[1]) == ([14], "days")


@pytest.mark.parametrize(
    ("above", "overrides", "expected"),
    [
        ("", {"lead_time": "2 weeks"}, 14),
        ("Lead time (weeks)|2", {}, 14),
        ("Lead time|2|weeks", {}, 14),
        ("Lead time|2|lead time units", {}, 2),
    ],
)
def test_the_lead_time_setting_has_its_own_unit(above, overrides, expected):
    result = read(f"{above}\n\nSKU|Price|Lead time (days)\na|1|5\nb|1|", overrides=overrides)
    assert (result.settings.lead_time, units(result)[1]) == (expected, "days")


def test_the_lead_time_setting_does_not_lend_its_unit_to_the_column():
    result = Read("SKU|Price|Lead time\na|1|5", overrides={"lead_time": "2 weeks"})
    assert "unit of time for Lead time is not stated" in result.error


def test_review_periods_and_shelf_lives_reach_the_core_in_the_lead_times_unit():
    result = read(
        "SKU|Price|Lead time (weeks)|Review period|Shelf life (days)\n"
        "a|1|2|14 days|70\nb|1|2|weekly|\nc|1|2|3|"
    )
    assert (result["review_period"], result["shelf_life"]) == ([2, 1, 3], [10, None, None])
    assert "taken in weeks" in result.remark("warning", "Review period")


def test_the_cases_with_a_review_period_and_a_shelf_life():
    assert read(*case("weekly-review"))["review_period"] == [7, 30]
    assert read(*case("shelf-life"))["shelf_life"] == [30]


@pytest.mark.parametrize(
    ("overrides", "unit", "expected"),
    [
        ({"lead_time": "2 weeks", "review_period": "1 week"}, "weeks", 1),
        ({"lead_time": "14 days", "review_period": "fortnightly"}, "days", 14),
        ({"lead_time": "2 weeks", "review_period": "3"}, "weeks", 3),
        ({"review_period": "2 weeks"}, "days", 14),
    ],
)
def test_the_review_period_setting(overrides, unit, expected):
    found = read("SKU|Price\na|1", overrides=overrides).settings
    assert (found.lead_time_unit, found.review_period) == (unit, expected)


def test_other_times_do_not_lend_their_unit_to_the_lead_time():
    assert read("SKU|Price|Lead time|Shelf life (days)\na|1|2|9").settings.lead_time_unit is None
    result = Read("SKU|Price|Lead time\na|1|2", overrides={"review_period": "1 week"})
    assert "lead time is not stated" in result.error


def test_a_time_with_no_unit_to_go_by_is_not_used():
    result = read("SKU|Price|Shelf life\na|1|9")
    assert "shelf_life" not in result.keys and result.remark("warning", "no unit")


def test_a_holding_cost_per_week_is_converted_to_a_year():
    result = read("SKU|Price|Holding cost (per week)\na|1|0.14")
    assert result["holding_cost"] == [pytest.approx(7.3)]


@pytest.mark.parametrize(
    "cell", [timedelta(14), "14 00:00:00", "14 days, 0:00:00", "P2W", "336:00:00"]
)
def test_a_lead_time_may_be_a_duration(cell):
    grid = Grid("Data", [["SKU", "Price", "Lead time"], ["a", 1.0, cell]])
    assert read(grid, overrides={"lead_time_unit": "days"})["lead_time"] == [14]
