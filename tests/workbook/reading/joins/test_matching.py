"""Component and Location name a row in every table."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.workbook.reading.helpers import Read, read, sheet
from workbook.cells import Grid
from workbook.reading.joins.keys import loose

PRICES = "SKU|Price\na|1\nb|2"
BY_SITE = [sheet("SKU|Site|2024-01|2024-02\na|N|1|2\na|S|3|4\nb|N|5|6", "Sales")]


def test_prices_hold_in_every_location():
    result = read(PRICES, history=BY_SITE)
    assert (result["location"], result["unit_price"]) == (["N", "S", "N"], [1, 1, 2])
    assert result.history == [[1, 2], [3, 4], [5, 6]]


def test_one_stock_pools_the_demand_of_the_locations_and_says_so():
    result = read("SKU|Price|On hand\na|1|9\nb|2|9", history=BY_SITE)
    assert result.history == [[4, 6], [5, 6]] and result.remark("warning", "added together")


def test_a_quantity_is_not_counted_in_each_location():
    history = [sheet("SKU|2024-01|2024-02\na|1|2\na|3|4", "Sales")]
    assert "No location" in Read("SKU|Site|Price\na|N|1\na|S|1", history=history).error


def test_locations_are_known_by_their_values():
    history = [sheet("Region|SKU|2024-01|2024-02\nS|a|1|2\nN|a|3|4", "Sales")]
    assert read("SKU|Site|Price\na|N|1\na|S|1", history=history).history == [[3, 4], [1, 2]]


def test_rows_with_no_partner_are_reported_on_both_sides():
    result = read(PRICES, joins=[[sheet("SKU|On hand\na|1\nghost|2", "Stock")]])
    assert result.remark("warning", '"ghost"').startswith("Stock!A3")
    assert "has no row for 1 component" in result.remark("warning", '"b"')


def test_other_locations_altogether_are_matched_by_name_with_a_warning():
    stock = [sheet("SKU|Site|On hand\na|Bin 7|4", "Stock")]
    result = read("SKU|Site|Price\na|N|1", joins=[stock])
    assert result["on_hand"] == [4] and result.remark("warning", "by name alone")


@pytest.mark.parametrize(
    ("one", "other", "is_alike"),
    [
        ("KT-001", "kt_001", True),
        ("00123", "123", True),
        ("[A1] Desk", "A1", True),
        ("Ａ1", "A1", True),
        ("1-12", "11-2", False),
        ("1.10", "1.1", False),
    ],
)
def test_names_that_exports_spell_differently(one, other, is_alike):
    assert (loose(one) == loose(other)) == is_alike


KEYS = st.lists(st.tuples(st.sampled_from("abc"), st.sampled_from("NSE")), min_size=1, unique=True)


@settings(max_examples=40)
@given(KEYS, st.randoms())
def test_the_order_of_rows_in_any_table_changes_nothing(keys, random):
    def table(header, *lines):
        rows = [[*key, *line(float(at))] for at, key in enumerate(keys, 1) for line in lines]
        random.shuffle(rows)
        return [Grid(header[-1], [["Item", "Warehouse", *header], *rows])]

    result = read(
        table(["Price"], lambda n: [n])[0],
        history=table(["Date", "Qty"], lambda n: ["2024-01", n], lambda n: ["2024-02", 2 * n]),
        joins=[table(["On hand"], lambda n: [3 * n])],
        open_orders=table(["Quantity"], lambda n: [4 * n]),
        in_stock=table(["2024-01", "2024-02"], lambda n: [n % 2, "yes"]),
    )
    numbers = [
        keys.index(key) + 1 for key in zip(result["component"], result["location"], strict=True)
    ]
    assert result["unit_price"] == numbers and sorted(numbers) == [*range(1, len(keys) + 1)]
    assert result["on_hand"] == [3 * n for n in numbers]
    assert result.history == [[n, 2 * n] for n in numbers]
    assert result.in_stock == [[n % 2 == 1, True] for n in numbers]
    assert [quantity for _, quantity, _ in result.orders] == [4 * n for n in numbers]


def test_the_history_may_name_the_components_by_their_other_column():
    history = [sheet("Product|2024-01|2024-02\nNut|1|2\nBolt|3|4", "Sales")]
    result = read("SKU|Description|Price\nB1|Bolt|1\nN1|Nut|2", history=history)
    assert (result["component"], result.history) == (["Bolt", "Nut"], [[3, 4], [1, 2]])
