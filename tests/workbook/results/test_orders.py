import csv
import io
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from qrcore.errors import InputError
from qrcore.plan import Tuning, orders_of
from tests.workbook.made_up import grids
from tests.workbook.results.cases import (
    STORE_SETTINGS,
    STORES,
    cells_of,
    outcome_of,
    records_in,
    sheet_in,
    sheet_of,
    table_under,
    words_of,
)
from workbook.results import tables
from workbook.results.orders import CHASE, EXCESS, SUPPLIERS
from workbook.results.report import report
from workbook.run import run
from workbook.writing.text import write_csv


def stores(rows=STORES, command="orders", **settings):
    return run(command, grids(rows), overrides=STORE_SETTINGS | settings)


def test_each_line_explains_itself_and_the_most_urgent_is_first():
    urgent, other = records_in(sheet_of("stores", "Orders"))
    assert (urgent["Component"], urgent["Location"], other["Component"]) == ("007", "North", "=Cap")
    assert (urgent["On hand"], urgent["On order"], urgent["Stock position"]) == (35, 0, 35)
    assert urgent["Days of cover"] == pytest.approx(3.5)
    assert (urgent["Runs out"], urgent["Arrives"]) == (date(2025, 3, 6), date(2025, 3, 17))
    assert urgent["Why"].startswith("Runs out 11 days before it arrives.")
    assert "before it arrives" not in other["Why"]
    for line in (urgent, other):
        position, point = line["Stock position"], line["Reorder point"]
        assert position <= point < position + line["Order now"]
        assert line["Order value"] == pytest.approx(line["Order now"] * line["Unit price"])
    assert urgent["Order now"] % 50 == 0


def test_a_price_in_fractions_of_a_cent_is_not_shown_rounded():
    sheet = sheet_of("stores", "Orders")
    body = next(b for b in sheet.blocks if (b.top, b.left) == (sheet.filter.top + 1, 0))
    assert "0.0000" in body.formats[[*records_in(sheet)[0]].index("Unit price")]


def test_excess_is_listed_with_its_value_and_a_blank_stock_is_counted():
    sheet = sheet_of("stores", "Orders")
    (row,) = table_under(sheet, EXCESS)
    assert (row["Location"], row["Excess"]) == ("South", 7000 - row["Maximum"])
    assert row["Excess value"] == pytest.approx(0.125 * row["Excess"])
    assert row["Days to sell"] == pytest.approx(row["Excess"] / 10)
    assert "No order was worked out for 1 component" in words_of(sheet)


def test_lines_are_grouped_by_supplier_and_add_up_to_the_totals():
    sheet = sheet_of("stockroom", "Orders")
    lines, (*suppliers, total) = records_in(sheet), table_under(sheet, SUPPLIERS)
    grouped = [each["Supplier"] for each in suppliers for _ in range(int(each["Lines"]))]
    assert [line["Supplier"] for line in lines] == grouped
    for each in suppliers:
        value = sum(line["Order value"] for line in lines if line["Supplier"] == each["Supplier"])
        assert each["Order value"] == pytest.approx(value)
        assert value >= each["Minimum order value"]
    assert total["Order value"] == pytest.approx(sum(line["Order value"] for line in lines))
    assert {bool(line["Top-up"]) for line in lines if "Top-up" in line["Why"]} == {True}


def test_open_orders_to_chase_come_earliest_first():
    chase = table_under(sheet_of("stockroom", "Orders"), CHASE)
    assert [(row["Component"], row["Due date"]) for row in chase] == [
        ("Ball valve, 22 mm", date(2026, 9, 22)),
        ("Copper pipe, 15 mm", date(2026, 10, 13)),
    ]


def test_with_nothing_to_order_the_sheet_says_so_and_the_file_has_its_headings():
    outcome = stores([STORES[0], STORES[2]])
    sheet = sheet_in(outcome, "Orders")
    assert words_of(sheet).startswith("Nothing needs to be ordered on 2025-03-03.")
    assert sheet.filter is None and len(table_under(sheet, EXCESS)) == 1
    assert tables.orders_table(outcome) == tables.orders_table(outcome_of("stockroom"))[:1]


def test_a_list_below_the_first_screen_is_pointed_to():
    many = [[f"P{n}", *STORES[1][1:]] for n in range(40)]
    sheet = sheet_in(stores([*STORES, *many]), "Orders")
    row = next(row for (row, _), value in cells_of(sheet).items() if value == EXCESS)
    assert f"Excess and dead stock: row {row + 1}." in words_of(sheet)


def test_it_says_where_its_date_came_from():
    assert "set Today" in words_of(sheet_of("stockroom", "Orders"))
    assert "set Today" in report(outcome_of("stockroom, orders"))
    assert "of the setting Today" in words_of(sheet_of("stores", "Orders"))


def test_the_csv_has_plain_numbers_iso_dates_and_names_that_stay_text():
    file = io.BytesIO()
    write_csv(file, tables.orders_table(outcome_of("stores")))
    urgent, other = csv.DictReader(file.getvalue().decode("utf-8-sig").splitlines())
    assert [*urgent][:7] == [
        "Supplier", "Component", "Location", "Order now", "Unit price", "Order value", "Arrives"
    ]  # fmt: skip
    assert (urgent["Component"], other["Component"]) == ("007", "'=Cap")
    assert urgent["Arrives"] == "2025-03-17" and urgent["Order now"].isdigit()
    assert len(other["Order now"].partition(".")[2]) <= 1  # packs of 0.1, without binary dust


def test_without_stock_there_is_no_csv_of_orders():
    with pytest.raises(InputError, match="On hand"):
        tables.orders_table(outcome_of("paper"))


def test_the_printed_report_has_the_same_lines():
    printed = report(outcome_of("stockroom, orders")).splitlines()
    for line in records_in(sheet_of("stockroom", "Orders")):
        parts = (line["Component"], f" {line['Order now']:,.0f} ", f"{line['Order value']:,.2f}")
        assert any(all(part in text for part in parts) for text in printed)


def test_tuned_orders_are_said_to_be_on_summary_too():
    outcome = outcome_of("stores")
    tuning = Tuning(factor=0.59, rows=np.ones(4, dtype=bool), saving=0.072, periods=52)
    plan = replace(outcome.plan, _orders=replace(orders_of(outcome.plan), tuning=tuning))
    for name in ("Summary", "Orders"):
        words = words_of(sheet_in(replace(outcome, plan=plan), name))
        assert "times 0.59, which saved 7.2% over the last 52 periods" in words
        assert "tuned" not in words_of(sheet_in(outcome, name))
