"""Warnings of unused columns, and which mappings are suggested."""

import pytest

from tests.workbook.reading.helpers import Read, read
from tests.workbook.reading.messages.runs import case


@pytest.mark.parametrize(
    ("name", "headings"),
    [
        ("price-breaks", ["Break qty 1", "Break price 1", "Break qty 2", "Break price 2"]),
        ("purchase-unit", ["Purchase UOM", "Conversion factor"]),
        ("maximum-stock", ["Max order qty"]),
    ],
)
def test_one_warning_names_the_columns_that_would_change_the_plan(name, headings):
    (warning,) = read(*case(name)).said("warning")
    assert all(f'"{heading}"' in warning for heading in headings)


@pytest.mark.parametrize(
    "heading",
    ["Safety Stock", "Tier 2 price", "Maximum Lot Size", "GR processing time", "Qty. reserved"],
)
def test_such_a_column_matters_only_if_it_holds_something(heading):
    table = f"SKU|Price|On hand|{heading}\na|1|9|"
    assert read(table + "5").remark("warning", heading).startswith("Data!D1")
    assert read(table + "0").said("warning") == []
    assert read(table + "5", columns={heading: "ignore"}).said("warning") == []


def test_a_purchase_unit_that_is_the_stock_unit_does_not_matter():
    assert read("SKU|Price|UOM|Purchase UOM|Conversion factor\na|1|EA|ea|1").said("warning") == []


def test_no_hint_leads_to_the_selling_price_or_to_a_pack_size():
    result = Read(*case("bad-hints"))
    assert '--column "Purchase price=Unit price"' in result.error
    assert (result["on_hand"], result.said("warning")) == ([400, 900], [])


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Selling price", 5),
        ("Total cost", 5),
        ("Price list", "Retail"),
        ("Lead time class", "Long"),
    ],
)
def test_no_mapping_is_suggested_for_another_thing(heading, cell):
    assert read(f"SKU|Annual demand|{heading}\na|1|{cell}").said("warning") == []
