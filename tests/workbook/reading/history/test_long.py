"""The forecast leans on the last period, so that one must be whole."""

from datetime import date, timedelta

import pytest

from tests.workbook.reading.helpers import read, sheet


def daily(first, last, period, weekdays=range(7)):
    days = (first + timedelta(n) for n in range((last - first).days + 1))
    rows = [f"a|{day}|1|5" for day in days if day.weekday() in weekdays]
    return read("\n".join(["SKU|Date|Qty|Cost", *rows]), overrides={"period": period})


def test_part_months_are_left_out_and_today_follows_the_last_row():
    result = daily(date(2024, 1, 20), date(2024, 4, 9), "months")
    assert (result.history, result.settings.today) == ([[29, 31]], date(2024, 4, 10))
    assert "21 units" in result.remark("warning", "incomplete")


def test_weeks_end_with_the_last_row():
    result = daily(date(2024, 1, 1), date(2024, 1, 24), "weeks")
    assert result.history == [[7, 7, 7]] and result.remark("warning", "the first week")


@pytest.mark.parametrize(("period", "totals"), [("weeks", [5] * 13), ("months", [23, 21, 21])])
def test_a_weekend_at_either_end_is_not_missing(period, totals):
    result = daily(date(2024, 1, 1), date(2024, 3, 29), period, range(5))
    assert (result.history, result.said("warning")) == ([totals], [])


def test_months_yet_to_come_are_no_end_of_demand():
    rows = [f"p{n}|1|3|4|0|0" for n in range(10)]
    result = read(sheet("\n".join(["SKU|Cost|Jan-24|Feb-24|Mar-24|Apr-24", *rows])))
    assert result.history == [[3, 4]] * 10 and result.remark("warning", "last 2 periods")


def test_a_history_of_nothing_but_zeros_is_pointed_out():
    result = read("SKU|Month|Qty|Cost\na|2024-01|0|5\na|2024-02|0|5")
    assert result.remark("warning", "0 throughout")
