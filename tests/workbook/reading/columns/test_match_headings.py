import pytest

from qrcore.inputs.schema import COLUMNS
from tests.workbook.reading.helpers import Read, read
from workbook.reading.columns.match_headings import meaning


@pytest.mark.parametrize("key", COLUMNS)
def test_every_declared_name_means_its_own_column_in_any_case(key):
    for name in (COLUMNS[key].heading, *COLUMNS[key].spellings, key):
        for written in (name, name.upper(), f" {name.lower()} ", name.replace(" ", "")):
            assert meaning(written).key == key, written


@pytest.mark.parametrize(
    ("heading", "key", "time"),
    [
        ("Item Ref no", "component", None),
        ("Part #", "component", None),
        ("Item/SKU", "component", None),
        ("ProductID", "component", None),
        ("PRICE (£)", "unit_price", None),
        ("Price（€）", "unit_price", None),
        ("unit_cost_usd", "unit_price", None),
        ("Price/unit", "unit_price", None),
        ("Avg. cost [excl. VAT]", "unit_price", None),
        ("Moving avg price", "unit_price", None),
        ("Purch. lead time (d)", "lead_time", "days"),
        ("Qty out", "quantity", None),
        ("Cost per order", "order_cost", None),
        ("Order cost A", "order_cost", None),
        ("Annual demand (D)", "annual_demand", None),
        ("Demand (D)", "demand", None),
        ("LeadTimeDays", "lead_time", "days"),
        ("Lead\ntime in wks", "lead_time", "weeks"),
        ("LT (d)", "lead_time", "days"),
        ("Lead time (working days)", "lead_time", "working days"),
        ("Lead time (std dev, days)", "lead_time_sd", "days"),
        ("Avg monthly usage", "demand", "months"),
        ("Demand (units/wk)", "demand", "weeks"),
        ("Demand (semi-annual)", "demand", None),
        ("Demand (bi-weekly)", "demand", None),
        ("Qty per year", "demand", "years"),
        ("Demand (last 12 months)", "demand", None),
        ("Std. deviation of weekly demand", "demand_sd", "weeks"),
        ("Annual demand SD", "demand_sd", "years"),
        ("SD of lead time demand", "lead_time_demand_sd", None),
        ("Holding cost (%)", "holding_rate", None),
        ("Holding cost (€/unit/month)", "holding_cost", "months"),
        ("Carrying cost % p.a.", "holding_rate", "years"),
        ("µ", "lead_time_demand", None),
    ],
)
def test_usual_headings(heading, key, time):
    found = meaning(heading)
    assert (found.key, found.time and found.time.name) == (key, time)


@pytest.mark.parametrize(
    "heading",
    [
        "Selling price", "Price (retail)", "Total cost", "Annual cost", "Sales value",
        "Annual demand (EUR)", "Minimum order ($)", "Lead time (max)", "Demand variance", "H",
        "Safety stock", "Price %", "Demand 2023", "Product group", "Supplier part", "Qty in",
        "Days of demand", "Weeks usage", "Months of sales", "Demand (peak)", "Order qty (open)",
        "Lead time (safety)",
    ],
)  # fmt: skip
def test_headings_of_other_things(heading):
    assert meaning(heading) is None


@pytest.mark.parametrize(
    "heading",
    [
        "Demand (90 days)", "Usage (YTD)", "Demand (bi-weekly)", "Annual demand (lakhs)",
        "Order cost ($M)", "Holding cost (per 12)", "Shortage cost (per occasion)",
    ],
)  # fmt: skip
def test_a_remark_that_may_change_the_numbers_is_not_passed_over(heading):
    result = read(f"SKU|Price|{heading}\nx|2|3", overrides={"period": "days"})
    assert result.remark("warning", "no allowance").startswith("Data!C1")


@pytest.mark.parametrize(
    "heading",
    [
        "Annual demand (last 12 months)", "Order cost (€ per order)", "Demand (per d)",
        "Shortage cost (per unit short)", "Holding cost (2024)", "Space (m3)",
    ],
)  # fmt: skip
def test_other_remarks_need_no_warning(heading):
    result = read(f"SKU|Price|{heading}\nx|2|3", overrides={"period": "days"})
    assert (len(result.keys), result.said("warning")) == (3, [])


def test_letters_are_headings_only_when_all_five_are_there():
    assert read("A|C|D|h|p|μ|σ\n1|2|3|4|5|6|7")["holding_cost"] == [4]
    assert read("SKU|Price|A|D|H\nx|2|1|3|4").keys == {"component", "unit_price"}


def test_two_columns_that_could_be_the_price():
    table = "SKU|Unit price|Unit cost\nx|9|4"
    assert Read(table).error.startswith('Data!C1: "Unit price" and "Unit cost" could each be')
    assert read(table, columns={"unit cost": "Unit price"})["unit_price"] == [4]
    assert read(table, columns={"Unit cost": "ignore"})["unit_price"] == [9]


def test_two_columns_with_one_heading_are_chosen_by_letter():
    table = "SKU|Price|Price\nx|9|4"
    assert '--column "column B=Unit price"' in Read(table).error
    assert read(table, columns={"column C": "Unit price"})["unit_price"] == [4]


def test_an_empty_or_equal_column_is_no_rival():
    assert read("SKU|Price|Cost|Unit cost\nx||4|4")["unit_price"] == [4]


def test_a_code_is_preferred_to_a_description():
    assert read("Description|Item name|Item no|Price\nBolt|B|7|1")["component"] == ["7"]


def test_a_near_miss_is_pointed_out():
    warning = read("SKU|Price|Corelation\nx|1|0.5").remark("warning", "ignored")
    assert warning.startswith("Data!C1") and 'Did you mean "Correlation"?' in warning


def test_a_mapped_column_keeps_its_unit_or_takes_ours():
    table = "Teil|EK|WBZ (days)|Frist\nx|2|14|1"
    result = read(
        table, columns={"EK": "Price", "WBZ": "Lead time", "Frist": "Lead time SD (weeks)"}
    )
    assert (result["component"], result["lead_time"], result["lead_time_sd"]) == (["x"], [14], [7])


def test_a_mapping_may_stand_above_the_table():
    assert read("Column|EK=Unit price\n\nSKU|EK\nx|2")["unit_price"] == [2]


@pytest.mark.parametrize(
    ("mapping", "hint"),
    [({"Prise": "Order cost"}, '"Price"'), ({"X": "Ordr cost"}, '"Order cost"')],
)
def test_a_mapping_that_fits_nothing_is_an_error(mapping, hint):
    assert f"Did you mean {hint}?" in Read("SKU|Price|X\nx|1|2", columns=mapping).error


def test_every_column_is_accounted_for():
    uses = read("SKU|Colour|Price (€)|LT (days)|Jan-24|Feb-24\nx|red|1|2|3|4").reading.columns
    assert [(use.where, use.taken_as, use.unit) for use in uses] == [
        ("Data!A1", "Component", ""),
        ("Data!B1", None, ""),
        ("Data!C1", "Unit price", "€ per unit"),
        ("Data!D1", "Lead time", "days"),
        ("Data!E1:F1", "History", "units per month"),
    ]


def test_a_material_may_be_what_a_part_is_made_of():
    result = read("Material|Part no|Price\nsteel|p1|1\nsteel|p2|1\nsteel|p3|1")
    assert result["component"] == ["p1", "p2", "p3"]


@pytest.mark.parametrize(
    ("key", "headings"),
    [
        ("location", "Store ID, store_nbr, Warehouse name, Plant, Location Code, WERKS"),
        ("supplier", "Vendor No., Supplier name, Preferred Vendor, SupplierID"),
        ("on_hand", "Quantity On Hand, UnitsInStock, End Inventory, Stock quantity, QOH"),
        ("on_order", "UnitsOnOrder, Qty. on Purch. Order, Incoming, In transit (units)"),
        ("current_minimum", "Min Quantity, product_min_qty, Min. stock"),
        ("current_maximum", "Max Quantity, Order-up-to level"),
        ("pack_size", "Multiple Quantity, qty_multiple"),
        ("demand", "Monthly forecast, Forecast (units/week), Weekly demand forecast"),
        ("date", "ORDERDATE, week_id"),
    ],
)
def test_the_headings_of_erps(key, headings):
    assert {meaning(heading).key for heading in headings.split(", ")} == {key}


@pytest.mark.parametrize(
    "heading",
    [
        "Stock value", "Average stock", "Days of stock", "Stock in", "Stock unit", "Bin location",
        "Start Inventory", "Max order qty", "Order status", "Forecast", "Forecast days",
        "Forecasted Quantity", "Vendor reference", "On hand (EUR)",
    ],
)  # fmt: skip
def test_headings_that_only_hold_a_word_of_the_stock_room(heading):
    assert meaning(heading) is None
