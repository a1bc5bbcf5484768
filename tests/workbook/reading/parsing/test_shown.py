"""Leading zeros, units and currencies that are only in a cell's number format."""

from dataclasses import replace

import pytest

from tests.workbook.reading.helpers import read, sheet
from tests.workbook.reading.messages.runs import case
from workbook.formats import number_format


def formatted(heading, value, code):
    grid = sheet(f"SKU|Price|{heading}\na|2|{value}")
    return read(replace(grid, formats={2: {1: number_format(code)}}))


def test_leading_zeros():
    assert read(*case("zeros-format"))["component"] == ["000232", "000233", "000234", "000235"]


def test_currencies():
    assert '"$", "£", "¥" and "€"' in read(*case("currency-in-format")).remark("warning", "Amounts")


def test_units_of_time():
    result = read(*case("unit-in-format"), overrides={"lead_time_unit": "days"})
    assert result["lead_time"] == pytest.approx([14, 21, 365 / 6, 30])


def test_a_percent_sign_that_is_only_text():
    assert formatted("Holding rate", 2, '0"%"')["holding_rate"] == [0.02]


def test_a_unit_that_cannot_be_applied_gets_a_warning():
    assert formatted("Annual demand", 5, '0 "boxes"').remark("warning", '"boxes"')
    assert formatted("Annual demand", 5, "[$€-407]0").remark("warning", '"€"')
    assert formatted("Annual demand", 5, '0 "kg"').said("warning") == []


def test_a_setting_shows_its_unit():
    grid = sheet("Lead time|2\n\nSKU|Price\na|1")
    found = read(replace(grid, formats={1: {0: number_format('0 "weeks"')}})).settings
    assert (found.lead_time, found.lead_time_unit) == (2, "weeks")
