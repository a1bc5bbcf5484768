"""Made-up tables under the headings of well-known exports: a right reading on the second run."""

from datetime import date, timedelta

import numpy as np
import pytest

from qrcore.inputs.components import contents
from tests.workbook.reading.helpers import sheet
from tests.workbook.reading.messages.runs import advice, check, followed

PRICES = {"A-1": 2.5, "B-2": 7.25, "C-3": 40.1}
# Six weeks in which each item sells 1, 2 ... 6 times its number.
SALES = [
    (name, date(2024, 1, 15) + timedelta(7 * week), (week + 1) * number)
    for week in range(6)
    for number, name in enumerate(PRICES, 1)
]
DEMAND = [[week * number for week in range(1, 7)] for number in (1, 2, 3)]


def export(header, line, *more):
    lines = [
        line.format(at=at, item=name, day=day, later=day + timedelta(3), units=units,
                    price=PRICES[name], value=round(units * PRICES[name], 2),
                    first=day if at % 3 == 0 else "", order=at // 3, region="NS"[at % 2])
        for at, (name, day, units) in enumerate(SALES)
    ]  # fmt: skip
    return [sheet("\n".join([header, *lines, *more]))]


EXPORTS = {
    "sales in money beside units": export(
        "Row ID|Order Date|Ship Date|Product ID|Sales|Quantity|Profit",
        "{at}|{day}|{later}|{item}|{value}|{units}|4.5",
    ),
    "web shop orders": export(
        "Name|Paid at|Created at|Lineitem quantity|Lineitem price|Lineitem sku",
        "#10{order}|{first}|{day}|{units}|{price}|{item}",
    ),
    "material documents": export(
        "Material|Movement Type|Material Document|Posting Date|Qty in Un. of Entry|Amount in LC",
        "{item}|261|49000{at}|{day}|-{units}|-{value}",
        "A-1|101|5000001|2024-01-22|500|1250",
        "A-1|261|5000002|2024-01-22|-9|-22.5",
        "A-1|262|5000003|2024-01-22|9|22.5",
    ),
    "stock ledger": export(
        "Date|Item|In Qty|Out Qty|Balance Qty|Valuation Rate|Balance Value|Voucher Type",
        "{day}|{item}|0|-{units}|{at}|{price}|99|Delivery Note",
        "2024-01-22|A-1|70|0|75|2.5|99|Purchase Receipt",
    ),
    "no heading that we know": export(
        "id|zone|meal|when|promo|num_orders|menu_price",
        "9{at}|{region}|{item}|{day}|0|{units}|{price}",
    ),
    "orders with their date on the first line": [
        sheet(
            "Order|Order Date|Customer|Product|Quantity|Unit Price\n"
            + "\n".join(
                f"{f'S{at}|{day}|Smith' if at % 3 == 0 else '||'}|{name}|{units}|{PRICES[name]}"
                for at, (name, day, units) in enumerate(SALES)
            )
        )
    ],
    "items as captions over their rows": [
        sheet(
            "|Date|Name|Qty|Cost\n"
            + "\n".join(
                line
                for item, price in PRICES.items()
                for line in (
                    item,
                    *(
                        f"|{day}|Smith|{units}|{price}"
                        for name, day, units in SALES
                        if name == item
                    ),
                    f"Total for {item}|||99",
                )
            )
        )
    ],
    "a price that is the line's total": export(
        "sku|purchase-date|quantity|item-price", "{item}|{day}|{units}|{value}"
    ),
    "a quantity that nobody keeps": export(
        "Item|Date|Qty (Warehouse)|Quantity|Cost", "{item}|{day}|0|{units}|{price}"
    ),
    "rows with no date": export(
        "Code|Date|Order_Demand|Cost", "{item}|{day}|{units}|{price}", *["A-1|NA|50|2.5"] * 5
    ),
    "a mistyped year": export(
        "SKU|Date|Qty|Cost", "{item}|{day}|{units}|{price}", "A-1|2014-01-20|50|2.5"
    ),
    "a cost of the line beside that of a unit": export(
        "SKU|Date|Qty|Cost|Unit cost", "{item}|{day}|{units}|{value}|{price}"
    ),
}


@pytest.mark.parametrize("grids", EXPORTS.values(), ids=EXPORTS)
def test_the_second_run_has_the_demand_and_the_prices(grids):
    outcome = followed(grids)
    assert outcome.errors == []
    read = contents(outcome.reading.components)
    assert read.columns["component"].tolist() == [*PRICES]
    assert read.columns["unit_price"] == pytest.approx([*PRICES.values()])
    assert read.history.demand.tolist() == DEMAND


@pytest.mark.parametrize(
    ("columns", "yearly"),
    [
        ("Availability|Number of products sold\na|1|7|600", 600),
        ("sales_1_month|sales_9_month\na|1|70|450", 600),
        ("Stock levels|Usage last 73 days\na|1|9|120", 600),
    ],
)
def test_the_column_of_sales_is_offered_with_the_time_that_it_covers(columns, yearly):
    outcome = followed([sheet(f"SKU|Cost|{columns}")])
    assert outcome.problem.inventory.demand.annual == pytest.approx([yearly])


@pytest.mark.parametrize("heading", ["Order quantities", "Revenue", "Forecast", "Sales rank"])
def test_other_numbers_are_not_offered_as_the_demand(heading):
    assert "column" not in advice(check(f"SKU|Cost|{heading}\na|1|7"))


def test_a_stock_value_gives_the_price_where_there_is_stock():
    outcome = followed([sheet("SKU|On hand|Stock value|Annual demand\na|4|10|50\nb|0|0|50")])
    prices = contents(outcome.reading.components).columns["unit_price"]
    assert (outcome.errors, prices[0], np.isnan(prices[1])) == ([], 2.5, True)


def test_a_running_balance_is_not_offered_as_a_price():
    grids = export("SKU|Date|Qty|Balance value", "{item}|{day}|{units}|{order}{order}1")
    assert "column" not in advice(check(grids))


def test_a_list_of_sales_that_names_no_item_twice_is_offered_as_a_history():
    rows = "2024-01-15|Smith|a|4|2\n2024-02-15|Jones|b|6|2"
    outcome = followed([sheet(f"Date|Customer|Item|Quantity|Cost\n{rows}")])
    assert contents(outcome.reading.components).history.demand.tolist() == [[4, 0], [0, 6]]
