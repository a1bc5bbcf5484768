"""Several columns that could be the same thing."""

from tests.workbook.reading.helpers import Read, read
from tests.workbook.reading.messages.runs import case

WEEKS = ("2025-01-06", "2025-01-13", "2025-01-20")


def ledger(headings, cells):
    return "\n".join([f"Item|Date|{headings}", *(f"a|{week}|{cells}" for week in WEEKS)])


def test_the_price_that_the_line_value_confirms():
    result = read(*case("two-prices"))
    assert result["unit_price"] == [25, 8]
    assert '"Line value"' in result.remark("warning", "Pack price")
    assert read(ledger("Qty|Pack price|Unit price|Amount", "10|25|0.5|5"))["unit_price"] == [0.5]


def test_without_a_line_value_a_ledger_with_two_prices_is_a_question():
    table = ledger("Qty|Case cost|Unit cost", "10|25|0.5")
    assert '"Case cost" differ' in Read(table).error
    assert read(table, columns={"Case cost": "Unit price"})["unit_price"] == [25]


def test_the_value_of_a_sale_does_not_make_the_selling_price_the_cost():
    error = Read(ledger("Qty|Unit price|Unit cost|Amount", "10|9|4|90")).error
    assert '--column "Unit cost=Unit price"' in error


def test_a_line_value_far_from_quantity_times_price_is_pointed_out():
    assert "50 times" in read(ledger("Qty|Price|Amount", "10|0.5|250")).remark("warning", "Amount")


def test_sales_that_are_money_are_no_quantity():
    assert read(ledger("QUANTITYORDERED|PRICEEACH|SALES", "3|2.5|7.5")).history == [[3, 3, 3]]


def test_a_bare_price_beside_a_cost_is_pointed_out():
    result = read("SKU|Price|Valuation rate\na|9|4")
    assert '"Valuation rate=Unit price"' in result.remark("warning", "what you pay")
    assert read("SKU|Price|Shipping cost\na|9|4").said("warning") == []
    assert read("SKU|Valuation rate\na|4")["unit_price"] == [4]


def test_columns_mapped_to_on_order_are_added():
    table = "SKU|Price|Sea|Air\na|1|3|4\nb|1||5\nc|1||"
    result = read(table, columns={"Sea": "On order", "Air": "On order"})
    assert result["on_order"] == [7, 5, None]
    assert [use.taken_as for use in result.reading.columns[2:]] == ["On order"] * 2


def test_two_stock_figures_do_not_stop_a_run():
    result = read("SKU|Price|Available|Closing stock\na|1|3|4")
    assert result["on_hand"] == [4]
    assert '"Available=On hand"' in result.remark("warning", "Closing stock")


def test_the_location_is_the_column_that_tells_the_rows_apart():
    assert read("SKU|Plant|Storage location|Price\na|X|1|2\na|X|2|2")["location"] == ["1", "2"]


def test_a_reference_names_the_components_where_their_names_repeat():
    table = "Name|Internal Reference|Cost\nDesk|D1|2\n{}|D2|2"
    assert read(table.format("Desk"))["component"] == ["D1", "D2"]
    assert read(table.format("Lamp"))["component"] == ["Desk", "Lamp"]


def test_a_forecast_beside_a_demand_is_pointed_out():
    result = read("SKU|Price|Monthly demand|Monthly forecast\na|1|3|4")
    assert result["demand"] == [3]
    assert '"Monthly forecast=Demand"' in result.remark("warning", "not used")
