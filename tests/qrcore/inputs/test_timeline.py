from datetime import date

import pytest

from qrcore.inputs.fields import DAYS_IN
from qrcore.inputs.timeline import Timeline, period_start


@pytest.mark.parametrize(
    ("first", "unit", "periods", "day"),
    [
        (date(2024, 1, 31), "months", 1, date(2024, 2, 29)),
        (date(2024, 3, 1), "months", -3, date(2023, 12, 1)),
        (date(2024, 2, 29), "years", 1, date(2025, 2, 28)),
        (date(2024, 12, 30), "weeks", 1, date(2025, 1, 6)),
        (date(9999, 1, 1), "months", 24, date.max),
        (date(9999, 1, 1), "days", 400, date.max),
    ],
)
def test_periods_follow_the_calendar(first, unit, periods, day):
    assert period_start(first, DAYS_IN[unit], periods) == day


def test_a_day_falls_part_of_the_way_through_its_own_month():
    months = Timeline(date(2023, 1, 1), DAYS_IN["months"])
    assert months.position(date(2023, 2, 15)) == 1.5 and months.position(date(2025, 3, 1)) == 26


def test_periods_are_named_by_date_or_else_by_number():
    assert Timeline(date(2024, 1, 1), DAYS_IN["months"]).span(0, 13) == "2024-01 to 2025-02"
    assert Timeline(date(2024, 1, 1), DAYS_IN["weeks"]).name(1) == "the week of 2024-01-08"
    assert Timeline(None, DAYS_IN["weeks"]).name(1) == "period 2"
