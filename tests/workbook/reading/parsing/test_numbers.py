from datetime import date
from decimal import Decimal

import pytest

from tests.workbook.reading.helpers import Read, csv, read, sheet
from workbook.cells import UNCALCULATED, CellError, Grid


def prices(*cells):
    return Grid("Data", [["SKU", "Price"], *([f"s{at}", cell] for at, cell in enumerate(cells))])


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (" 12.5 ", 12.5), ("12,5", 12.5), ("1,234.5", 1234.5), ("1.234,5", 1234.5),
        ("1\xa0234,5", 1234.5), ("1’234.50", 1234.5), ("1,234,567", 1234567),
        ("12,34,567.5", 1234567.5), ("0,125", 0.125), ("1234,567", 1234.567), (".5", 0.5),
        ("€ 12,50", 12.5), ("$1,200.00", 1200), ("12.50 EUR", 12.5), ("12,- €", 12),
        ("Rs.5", 5), ("R$ 3,50", 3.5), ("1.5E+03", 1500), ("1,5e-2", 0.015), ("１２．５", 12.5),
        ("'7", 7), ('="7"', 7), ("+7", 7), ("7.", 7), ("5 €/pc", 5), (Decimal("1.25"), 1.25),
        ("-", None), ("$ -  ", None), ("–", None), ("  ", None),
    ],
)  # fmt: skip
def test_ways_of_writing_a_number(cell, value):
    assert read(prices(1.0, cell))["unit_price"] == [1, value]


@pytest.mark.parametrize("cell", ["-5", "−5", "(5)", "5-", "-$5", "($5.00)"])
def test_ways_of_writing_a_negative(cell):
    assert "Unit price is -5." in Read(prices(cell)).error


@pytest.mark.parametrize(
    "cell",
    [
        "n/a", "NaN", "inf", "1e999", "about 5", "5-7", "1/2", "<5", "1.5k", "5M", "1_000", "10²",
        "1,23,4", "1.2.3", "12 34", "5%", "5 days", True, date(2024, 1, 5), float("inf"),
        CellError("#N/A"), UNCALCULATED,
    ],
)  # fmt: skip
def test_what_is_not_a_price_is_refused_at_its_cell(cell):
    result = Read(prices(1.0, cell, 2.0))
    assert result.error.startswith("Data!B3: Unit price is ")
    assert result["unit_price"] == [1, None, 2]
    assert result.reading.messages == []  # so Skip bad rows can get past it


@pytest.mark.parametrize(("other", "value"), [("2.5", 1234), ("2,5", 1.234), ("1,000,000", 1234)])
def test_other_numbers_show_the_decimal_mark(other, value):
    assert read(prices("1,234", other))["unit_price"][0] == value
    assert read(f"SKU|Price|Annual demand\nx|'1,234|'{other}")["unit_price"] == [value]


@pytest.mark.parametrize("text", ['SKU,Price\na,"1,234"\nb,5', "SKU;Price\na;1.234\nb;5"])
def test_a_number_with_nothing_to_go_by_is_ambiguous(text):
    error = Read(csv(text)).error
    assert error.startswith("data.csv!B2:") and "1234 or 1.234" in error and "Decimal mark" in error


@pytest.mark.parametrize(("mark", "value"), [("comma", 1.234), ("point", 1234)])
def test_the_setting_settles_it(mark, value):
    assert read(csv(f"Decimal mark;{mark}\nSKU;Price\na;1,234"))["unit_price"] == [value]


def test_a_point_in_a_file_with_commas_between_fields_is_decimal():
    assert read(csv("SKU,Price\na,1.234"))["unit_price"] == [1.234]


def test_whole_quantities_with_thousands_marks():
    result = read(csv("SKU;Price;Annual demand\na;2;1.200\nb;3;950"))
    assert result["annual_demand"] == [1200, 950]
    assert result.remark("warning", "was read as 1200").startswith("data.csv!C2")


def test_a_target_may_be_a_share_or_a_percentage():
    result = read("SKU|Price|Fill rate target\na|1|97.5\nb|1|0.975\nc|1|97,5 %")
    assert result["fill_rate_target"] == [0.975] * 3
    assert result.said("note") == ["Data!C2: Fill rate target 97.5 was read as 97.5%."]


@pytest.mark.parametrize("value", ["1.5", "100", "1", "150"])
def test_a_target_that_is_neither_is_refused(value):
    assert Read(f"SKU|Price|Fill rate target\na|1|{value}").error.startswith("Data!C2")


@pytest.mark.parametrize(
    ("heading", "cells", "rates"),
    [
        ("Holding rate", "20 4 0.25", [0.2, 0.04, 0.25]),
        ("Holding cost (%)", "4 3", [0.04, 0.03]),
        ("Holding rate (%)", "0.2 0.25", [0.2, 0.25]),
        ("Holding rate (per month)", "2 1.5%", [0.24, 0.18]),
    ],
)
def test_holding_rates(heading, cells, rates):
    rows = "\n".join(f"s{at}|1|{cell}" for at, cell in enumerate(cells.split()))
    assert read(f"SKU|Price|{heading}\n{rows}")["holding_rate"] == pytest.approx(rates)


def test_doubtful_holding_rates():
    assert "200%" in read("SKU|Price|Holding rate\na|1|2").said("warning")[0]
    assert "0.8% or 80%" in Read("SKU|Price|Holding rate (%)\na|1|2\nb|1|0.8").error
    assert '"Holding rate"' in Read("SKU|Price|Holding cost\na|1|20%").error


def test_scales_in_headings_and_price_units():
    result = read("SKU|Price per 100|Annual demand ('000)|Holding cost per month\na|250|1.5|2")
    keys = ("unit_price", "annual_demand", "holding_cost")
    assert [result[key][0] for key in keys] == pytest.approx([2.5, 1500, 24])
    assert read("Material|Std price|Price unit\na|250|100\nb|3|1")["unit_price"] == [2.5, 3]


@pytest.mark.parametrize(
    "text",
    [
        "SKU|Price\na|$5\nb|€5",
        "SKU|Price (USD)|Order cost (EUR)\na|5|5",
        "SKU|Price|Currency\na|5|USD\nb|5|EUR",
        "SKU|Price (per box)\na|5",
    ],
)
def test_units_that_are_not_converted_get_a_warning(text):
    assert "not converted" in read(sheet(text)).said("warning")[0]


def test_choices_in_other_words():
    result = Read("SKU|Price|Distribution\na|1|Neg. Bin.\nb|1|POISSON\nc|1|-\nd|1|weibull")
    assert result["distribution"] == [4, 3, -1, -1]
    assert result.error.startswith('Data!C5: Distribution is "weibull".')


@pytest.mark.parametrize(
    ("costs", "cure"), [((0.25, 0.25, 0.25), "=Holding rate"), ((90, 800, 7000), "=ignore")]
)
def test_a_holding_cost_that_looks_like_something_else(costs, cure):
    rows = "\n".join(f"s{at}|{10**at}|{cost}" for at, cost in enumerate(costs))
    assert cure in read(f"SKU|Price|Inventory cost\n{rows}").said("warning")[0]


def test_the_table_says_more_than_a_setting_above_it():
    result = read(csv("Confidence;0.9\nSKU;Price;Annual demand\na;0,7;10.000"))
    assert (result["annual_demand"], result.settings.confidence) == ([10_000], 0.9)
