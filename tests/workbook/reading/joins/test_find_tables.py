"""Which sheets and files are joined, and what is said of those that are not."""

from tests.workbook.reading.helpers import Read, read, sheet

ITEMS = "SKU|Price|Supplier\na|1|Acme\nb|2|Bolt"


def joined(*tables, items=ITEMS, **options):
    files = [[sheet(table, f"File {at}")] for at, table in enumerate(tables, 1)]
    return Read(items, joins=files, **options)


def test_a_sheet_that_adds_a_column_is_joined_and_can_be_left_out():
    stock = sheet("Item|Quantity\nb|7\na|5", "Stock")
    assert read(ITEMS, stock)["on_hand"] == [5, 7]
    result = read(ITEMS, stock, columns={"sheet Stock": "ignore"})
    assert "on_hand" not in result.keys
    assert ("Not read", '1 sheet: "Stock"') in result.reading.account.lines


def test_a_sheet_with_one_supplier_fills_its_components():
    assert read(ITEMS, sheet("Supplier|Pack size\nAcme|777", "Terms"))["pack_size"] == [777, None]


def test_suppliers_may_be_numbers_or_stand_under_another_heading():
    items = "SKU|Price|SupplierID\na|1|1\nb|2|2"
    assert joined("SupplierID|MOQ\n2|9\n1|7", items=items)["minimum_order"] == [7, 9]
    assert joined("Name|MOQ\nBolt|9\nACME|7")["minimum_order"] == [7, 9]


def test_a_copy_of_our_results_sets_no_target():
    policy = sheet("Component|Order quantity|Fill rate|Annual cost\na|10|0.9|55", "Copy")
    assert read(ITEMS, policy).keys == {"component", "unit_price", "supplier"}


def test_a_file_that_gives_nothing_says_so():
    assert '"Colour"' in joined("SKU|Colour\na|red\nb|red").remark("warning", "gave nothing")


def test_a_file_of_other_names_is_refused():
    assert "cannot be joined" in joined("SKU|On hand\nx|1\ny|2").error


def test_prices_in_the_history_serve_only_where_there_are_no_others():
    history = [sheet("SKU|Month|Qty|Unit cost\na|2024-01|1|4\na|2024-02|2|4\nb|2024-01|1|7")]
    assert read("SKU|MOQ\na|1\nb|1", history=history)["unit_price"] == [4, 7]
    assert read(ITEMS, history=history)["unit_price"] == [1, 2]


def test_purchase_orders_are_open_orders_only_if_they_can_be():
    items = "SKU|Price|On hand\na|1|3"
    header = "Item|Supplier|Quantity|Receipt date\n"
    recent = sheet(f"{header}a|Acme|5|2024-03-01", "Purchase orders")
    assert read(items, recent).orders == [("a", 5, "2024-03-01")]
    years = sheet(f"{header}a|Acme|5|2022-03-01\na|Acme|5|2024-03-01", "Purchase orders")
    result = read(items, years)
    assert result.orders is None and result.remark("warning", "not taken as open orders")
