"""One value for each component, from several tables or many transactions."""

from hypothesis import given
from hypothesis import strategies as st

from tests.workbook.reading.helpers import Read, read, sheet
from tests.workbook.reading.joins.test_find_tables import joined


def test_the_components_table_wins_and_a_disagreement_names_both_cells():
    result = joined("SKU|Unit cost\na|1\nb|3")
    assert result["unit_price"] == [1, 2]
    text = result.remark("warning", "disagrees")
    assert text.startswith("File 1!B3") and "Data!B3" in text and '"a"' not in text


def test_times_are_compared_in_one_unit_and_fill_blanks():
    items = "SKU|Price|Lead time (days)\na|1|14\nb|1|"
    result = joined("SKU|Lead time (weeks)\na|2\nb|3", items=items)
    assert (result["lead_time"], result.said("warning")) == ([14, 21], [])


def test_stock_in_several_bins_is_added_up():
    result = joined("SKU|Bin|On hand\na|x|1\na|y|2\nb|x|4")
    assert result["on_hand"] == [3, 4] and result.remark("warning", "added up")


def test_a_bad_cell_is_reported_where_it_is():
    assert joined("SKU|MOQ\nb|many\na|1").error.startswith("File 1!B2")


def test_spellings_of_a_supplier_are_one_supplier():
    assert read("SKU|Price|Vendor\na|1|Acme Ltd\nb|1|ACME LTD.")["supplier"] == ["Acme Ltd"] * 2


def test_one_suppliers_terms_are_not_mixed_with_anothers():
    offers = "SKU|Supplier|Lead time (days)|MOQ\na|Other||5\na|Acme|30|\nb|Bolt|7|1"
    named = joined(offers)
    assert (named["lead_time"], named["minimum_order"]) == ([30, 7], [None, 1])
    assert named.said("warning") == []
    first = joined(offers, items="SKU|Price\na|1\nb|1")
    assert (first["lead_time"], first["minimum_order"]) == ([None, 7], [5, 1])
    assert first.remark("warning", "Several suppliers")


@given(st.lists(st.integers(0, 9), min_size=2, max_size=12).filter(any), st.randoms())
def test_a_price_among_transactions_is_a_median_of_the_last_five_above_zero(prices, random):
    rows = [f"a|2024-{month:02}|1|{price}" for month, price in enumerate(prices, 1)]
    random.shuffle(rows)
    recent = sorted([price for price in prices if price][-5:])
    (price,) = Read(sheet("\n".join(["SKU|Month|Qty|Cost", *rows])))["unit_price"]
    assert price in (recent[(len(recent) - 1) // 2], recent[len(recent) // 2])
