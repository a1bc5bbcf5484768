"""The order list, the forecast and the sheet of columns, from the Solve button."""

import json
from datetime import date
from pathlib import Path

import numpy as np
import pytest

import qrcore
from addin import cli
from tests.harness import windows
from tests.harness.example import column
from tests.harness.excel.charts import LINE
from tests.harness.excel.contents import NOT_AVAILABLE
from tests.harness.looks import assert_same_sheets, charts, drop_downs, hidden
from workbook.template import write_template
from workbook.template.examples import stockroom

OLD_WORKBOOK = Path(__file__).parents[2] / "compatibility" / "format-1-history.xlsx"

# Steady demand of 300 a month, so 10 days' lead time needs about 100 and nothing is close.
MONTHS = [f"{2024 + month // 12}-{month % 12 + 1:02}" for month in range(24)]
SALES = [290.0, 310.0] * 12
SETTINGS = [["Order cost", 20.0], ["Holding rate", 0.2], ["Fill rate target", 0.95]]
ITEMS = [
    ["Component", "Supplier", "Unit price", "Lead time (days)", "On hand", "Counted"],
    ["M8 *", "Acme", 5.0, 10.0, 5.0, 9000.0],
    ["M8 nut", "Acme", 2.0, 10.0, 9000.0, 5.0],
]


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The stockroom example, and the command line's workbook for it."""
    folder = tmp_path_factory.mktemp("stockroom")
    write_template(folder / "in.xlsx", "stockroom")
    assert cli.main(["solve", str(folder / "in.xlsx"), "--out", str(folder / "out.xlsx")]) == 0
    return folder / "in.xlsx", folder / "out.xlsx"


@pytest.fixture
def shop(opened):
    book = opened()
    book.document.Sheets[0].Name = "Items"
    book.fill("Items", ITEMS)
    book.fill("Settings", SETTINGS)
    more = [3 * each for each in SALES]
    book.fill("Demand history", [["Component", *MONTHS], ["M8 *", *SALES], ["M8 nut", *more]])
    return book


def section(book, title):
    """The table under a title on Orders."""
    rows = [*book.rows("Orders"), [None]]
    firsts = [row[0] for row in rows]
    top = next(at for at, first in enumerate(firsts) if str(first).startswith(title)) + 1
    return rows[top : firsts.index(None, top)]


def ordered(book):
    lines = section(book, "Order now")
    return dict(zip(column(lines, "Component"), column(lines, "Order now"), strict=True))


def printed_orders(path, capsys):
    capsys.readouterr()
    assert cli.main(["orders", str(path), "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["components"]
    return {row["component"]: row["order_now"] for row in rows if row["order_now"]}


def orders_from_python():
    given = stockroom()
    (_, *months), *sales = given.records["Demand history"]
    names, history = [row[0] for row in sales], np.array([row[1:] for row in sales], dtype=float)
    for name, month, _ in given.records["In stock"][1:]:
        history[names.index(name), months.index(month)] = np.nan
    terms = {row[0]: row[1:] for row in given.records["Suppliers"][1:]}
    least, lead_time, cost = zip(*map(terms.get, given.components["supplier"]), strict=True)
    components = qrcore.Components(
        **given.components,
        minimum_order_value=least,
        lead_time=lead_time,
        order_cost=cost,
        history=history,
        open_orders=given.records["Open orders"][1:],
    )
    settings = {**given.settings, "whole_units": True, "today": date(2026, 10, 1)}
    plan = qrcore.solve(components, period="months", blank_history="skip", **settings)
    return {name: each for name, each in zip(names, plan.order_now, strict=True) if each}


def test_button_command_line_and_python_give_the_same_orders_and_sheets(opened, example, capsys):
    given, solved = example
    book, written = opened(given), opened(solved)
    inputs = book.names
    assert book.press("solve") == ""
    results = book.names[len(inputs) :]
    assert {"Summary", "Orders", "Forecast", "Compare", "Columns"} <= {*results}
    assert len(ordered(book)) > 3
    assert ordered(book) == printed_orders(given, capsys) == orders_from_python()
    assert_same_sheets(book, written, solved, results)


def test_the_chart_follows_the_component_that_is_picked(shop):
    assert shop.press("solve") == ""
    ((pick, (choices, _)),) = drop_downs(shop, "Forecast").items()
    assert shop.cell("Forecast", choices[1:]).DataArray == (("M8 *",), ("M8 nut",))
    (chart,) = charts(shop, "Forecast")
    assert (chart.ChartType, chart.PlotVisibleOnly) == (LINE, False)

    def drawn():
        """The history and the forecast."""
        sheet = shop.excel.book.Sheets("Forecast")
        rows = (sheet.Range(each.values.address).Value2[0] for each in chart.series[:2])
        return [[cell for cell in row[1:] if cell is not None] for row in rows]

    assert chart.series[0].XValues.Value2[0][:24] == tuple(MONTHS)
    # The star in a name is no wildcard.
    for name, scale in (("M8 nut", 3), ("M8 *", 1)):
        shop.cell("Forecast", pick).String = name
        history, forecast = drawn()
        assert history == pytest.approx(scale * np.array(SALES))
        assert forecast == pytest.approx([scale * 300] * 12, abs=scale * 10.1)
    shop.cell("Forecast", pick).String = "no such part"
    assert {cell for row in drawn() for cell in row} == {NOT_AVAILABLE}

    spilled = windows.call("QR_FORECAST", shop.as_argument("Demand history", "A1:Y3"), 1.0)
    listed = column(shop.table("Forecast", "Component"), "Demand 2026-01")
    assert column(spilled, "Period +1") == pytest.approx(listed)


def test_a_choice_on_columns_is_obeyed_kept_and_saved(shop, tmp_path, capsys):
    def choose(heading, choice):
        cell = shop.find("Columns", heading, right=2)
        ((cells, (choices, _)),) = drop_downs(shop, "Columns").items()
        assert cells[0] == cell[0]
        assert (choice,) in shop.cell("Columns", choices[1:]).DataArray
        shop.cell("Columns", cell).String = choice

    assert shop.press("solve") == ""
    assert [*ordered(shop)] == ["M8 *"]
    choose("On hand", "Ignore")
    choose("Counted", "On hand")
    shop.cell("Items", "C2").String = "n/a"
    assert shop.press("solve") == ""
    assert shop.active == "Checks"
    assert "OUT OF DATE" in shop.text("Orders")
    shop.cell("Items", "C2").Value = 5
    assert shop.press("solve") == ""
    assert [*ordered(shop)] == ["M8 nut"]
    assert ordered(shop) == printed_orders(shop.save(tmp_path / "saved.xlsx"), capsys)


def test_further_tables_on_sheets_change_the_orders(shop):
    soon, overdue = (float((date(2026, 1, 1) - date(1899, 12, 30)).days + n) for n in (0, -9))
    shop.fill("Items", [[5.0]], top=2, left=4)
    headings = ["Component", "Quantity", "Due date"]
    shop.fill("Open orders", [headings, ["M8 nut", 9000.0, soon], ["M8 nut", 7.0, overdue]])
    shop.format("Open orders", "C2:C3", "DD.MM.YYYY")
    shop.fill("Suppliers", [["Supplier", "Pack size"], ["Acme", 777.0]])
    shop.fill("Demand history", [[0.0] * 6], top=1, left=19)
    shop.fill("In stock", [["Component", *MONTHS], ["M8 *", *["yes"] * 18, *["no"] * 6]])
    assert shop.press("solve") == ""
    assert ordered(shop) == {"M8 *": 777}
    chase = section(shop, "Open orders to chase")
    assert (column(chase, "Quantity"), column(chase, "Due date")) == ([7], [overdue])
    demand = column(shop.table("Policy", "Component"), "Annual demand")
    assert demand[0] == pytest.approx(3600, rel=0.03)


def test_summary_hides_what_does_not_apply_and_an_old_order_list_is_marked(shop):
    def is_shown(figure):
        return int(shop.find("Summary", figure)[1:]) - 1 not in hidden(shop, "Summary")[0]

    assert shop.press("solve") == ""
    place = shop.find("Summary", "Overall fill rate target")
    assert is_shown("Total cost") and not is_shown("Overall fill rate target")
    assert "Order 1 line" in shop.text("Summary")
    shop.fill("Settings", [["Overall fill rate", 0.97]], top=3)
    shop.cell("Items", "E1:F3").clearContents(0xFFFF)
    assert shop.press("solve") == ""
    assert is_shown("Overall fill rate target")
    assert shop.find("Summary", "Overall fill rate target") == place
    assert "Order 1 line" not in shop.text("Summary")
    assert [name for name in shop.names if "OUT OF DATE" in shop.text(name)] == ["Orders"]


def test_a_workbook_of_release_1_0_with_its_sheet_called_history(opened):
    book = opened(OLD_WORKBOOK)
    before, history = book.names, book.rows("History")
    assert book.press("solve") == ""
    assert book.names[: len(before)] == before
    assert book.rows("History") == history
    demand = column(book.table("Policy", "Component"), "Annual demand")
    assert demand == pytest.approx([12 * np.mean(row[1:]) for row in history[1:]])
