"""The order list from the command line, out of the separate files that an ERP exports."""

import csv
import json

import openpyxl
import pytest

from tests.workbook.made_up import save_csv

MONTHS = [f"2024-{month:02}" for month in range(1, 13)]
FLAGS = ["--order-cost", "20", "--holding-rate", "20%", "--fill-rate-target", "95%",
         "--whole-units", "--forecast", "mean"]  # fmt: skip
NAMES = ["00123", "=1+1", "Plenty", "Coming"]


@pytest.fixture
def exports(tmp_path):
    """Four items that each sell 30 a month while in stock. Gives the arguments."""
    sold = [*[28, 32] * 3, 0, 0, *[28, 32] * 2]
    tables = {
        "items": [["Item", "Unit price", "Pack size", "Supplier"],
                  *([name, 2.5, 12, "Acme, Inc."] for name in NAMES)],
        "history": [["Item", *MONTHS], *([name, *sold] for name in NAMES)],
        "in-stock": [["Item", *MONTHS], *([name, *[1] * 6, 0, 0, *[1] * 4] for name in NAMES)],
        "open-orders": [["Item", "Quantity", "Due date"], ["Coming", 240, "2025-01-02"]],
        "stock": [["Item", "On hand"], *zip(NAMES, (0, 1, 900, 5), strict=True)],
        "suppliers": [["Supplier", "Lead time (days)", "Minimum order value"],
                      ["Acme, Inc.", 14, 10]],
    }  # fmt: skip
    items, history, in_stock, open_orders, stock, suppliers = (
        save_csv(tmp_path / f"{name}.csv", rows) for name, rows in tables.items()
    )
    return [items, "--history", history, "--in-stock", in_stock, "--open-orders", open_orders,
            "--join", stock, "--join", suppliers, *FLAGS]  # fmt: skip


def test_the_csv_has_a_line_for_each_order_and_agrees_with_the_json(qrsolve, exports, tmp_path):
    answer = json.loads(qrsolve("orders", *exports, "--json", "--out", tmp_path / "out.csv")[1])
    assert [row["annual_demand"] for row in answer["components"]] == pytest.approx([360] * 4)
    ordered = [row["order_now"] for row in answer["components"]]
    assert min(ordered[:2]) > 0 and ordered[2:] == [0, 0]
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        lines = [*csv.DictReader(file)]
    assert [(line["Supplier"], line["Component"], line["Arrives"]) for line in lines] == [
        ("Acme, Inc.", "00123", "2025-01-15"),
        ("Acme, Inc.", "'=1+1", "2025-01-15"),
    ]
    assert [int(line["Order now"]) for line in lines] == ordered[:2]
    assert all(quantity % 12 == 0 for quantity in ordered)
    assert sum(float(line["Order value"]) for line in lines) == 2.5 * sum(ordered)
    assert 'an apostrophe before "=1+1"' in answer["messages"][-1]["text"]


def test_the_report_starts_with_the_reading_and_the_workbook_with_the_orders(
    qrsolve, exports, tmp_path
):
    status, out, _ = qrsolve("orders", *exports)
    assert status == 0 and out.startswith("How the input was read:")
    assert "Order 2 lines from 1 supplier on 2025-01-01" in out
    assert openpyxl.load_workbook(tmp_path / "items-orders.xlsx").sheetnames[0] == "Orders"


def test_with_nothing_to_order_last_weeks_lines_do_not_stay_in_the_csv(qrsolve, exports, tmp_path):
    out = tmp_path / "out.csv"
    qrsolve("orders", *exports, "--out", out)
    save_csv(tmp_path / "stock.csv", [["Item", "On hand"], *([name, 900] for name in NAMES)])
    assert "Nothing needs to be ordered" in qrsolve("orders", *exports, "--out", out)[1]
    assert len(out.read_text(encoding="utf-8").splitlines()) == 1


def test_the_stockroom_example_gives_an_order_list_by_the_command_offered(qrsolve, tmp_path):
    path = tmp_path / "a.xlsx"
    assert "qrsolve orders " in qrsolve("template", path, "--example", "stockroom")[1]
    assert json.loads(qrsolve("orders", path, "--json")[1])["order_value"] > 0
