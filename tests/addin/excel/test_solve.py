"""The Solve button's own code, through xlwings' real engines, on a live Calc workbook."""

import json
from datetime import date

import pytest

from addin import cli
from addin.excel import charts, drawing
from tests.harness import example, windows
from tests.harness.calc import struct
from tests.harness.example import BUDGET, CONFIDENCE, HEADINGS, TABLE, changed, column
from tests.harness.excel.books import AUTOMATIC, MANUAL, VERY_HIDDEN
from workbook.template import write_template

TEMPLATE = ["Components", "Settings", "Demand history", "In stock", "Open orders", "Suppliers"]
RESULTS = ["Summary", "Policy", "Iterations", "Checks", "Columns"]


def policy(book, name="Policy"):
    return book.table(name, "Component")


def quantities(book):
    return column(policy(book), "Order quantity")


def is_marked_old(book, name):
    return "OUT OF DATE" in book.text(name)


def state(excel):
    settings = ("Calculation", "ScreenUpdating", "EnableEvents", "DisplayAlerts", "StatusBar")
    return {name: getattr(excel, name) for name in (*settings, "PrintCommunication")}


def from_command_line(path, capsys):
    assert cli.main(["solve", str(path), "--json"]) == 0
    return json.loads(capsys.readouterr().out)["components"]


def test_a_day_with_the_template(opened, tmp_path):
    write_template(tmp_path / "blank.xlsx")
    book = opened(tmp_path / "blank.xlsx")

    def at(heading, row):
        return book.cell("Components", book.find("Components", heading, down=row))

    def setting(name):
        return book.cell("Settings", book.find("Settings", name, right=1))

    # Fill and solve.
    for row, values in enumerate(TABLE[1:], 1):
        for heading, value in zip(HEADINGS, values, strict=True):
            at(heading, row).setDataArray([["" if value is None else value]])
    book.fill("Mine", [[BUDGET]])
    setting("Budget").Formula = "=$Mine.A1"
    setting("Confidence").Value = CONFIDENCE
    setting("Whole units").String = "no"
    assert book.press("solve") == ""
    assert book.names == [*TEMPLATE, "Mine", *RESULTS]
    assert book.active == "Summary"
    assert quantities(book) == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)
    link = book.cell("Mine", "B1")
    link.Formula = f"=$Policy.{book.find('Policy', 'Order quantity', down=1)}"

    # Edit an input that a formula feeds.
    book.cell("Mine", "A1").Value = 1e9
    assert book.press("solve") == ""
    assert quantities(book) == pytest.approx(example.UNLIMITED_ORDER_QUANTITIES, abs=0.01)
    assert link.Value == quantities(book)[0]

    # Solve again with fewer rows.
    for heading in HEADINGS:
        at(heading, 3).Formula = ""
    assert book.press("solve") == ""
    assert column(policy(book), "Component") == ["Base unit", "Option 1"]
    assert not any("Option 2" in book.text(name) for name in RESULTS)

    # Break a cell.
    at("Unit price", 2).Formula = "=NA()"
    assert book.press("solve") == ""
    assert book.active == "Checks"
    address = book.find("Components", "Unit price", down=2)
    where = book.find("Checks", f"Components!{address}")
    assert book.excel.book.links["Checks"] == {where: f"#'Components'!{address}"}
    assert "#N/A" in book.text("Checks")
    assert [is_marked_old(book, name) for name in RESULTS] == [True, True, True, False, False]

    # Mend it.
    at("Unit price", 2).Value = 3
    assert book.press("solve") == ""
    assert book.active == "Summary"
    assert not any(is_marked_old(book, name) for name in RESULTS)
    assert link.Value == pytest.approx(example.UNLIMITED_ORDER_QUANTITIES[0], abs=0.01)
    assert book.names == [*TEMPLATE, "Mine", *RESULTS]


def test_button_formula_and_command_line_agree_to_the_last_digit(book, tmp_path, capsys):
    assert book.press("solve") == ""
    spilled = windows.call("QR_SOLVE", book.as_argument("Stock", "A4:K7"), BUDGET, CONFIDENCE)
    on_the_sheet = [row[: len(spilled[0])] for row in policy(book)]
    assert [[None if cell == "" else cell for cell in row] for row in spilled] == on_the_sheet
    printed = from_command_line(book.save(tmp_path / "saved.xlsx"), capsys)
    for heading in ("Order quantity", "Reorder point", "Fill rate", "Annual cost"):
        key = heading.lower().replace(" ", "_")
        assert column(policy(book), heading) == [row[key] for row in printed]


def test_a_spilled_formula_on_the_active_sheet_is_not_taken_for_the_input(book):
    book.fill("Spill", windows.call("QR_SOLVE", TABLE))
    book.excel.book.Sheets("Spill").Activate()
    assert book.press("solve") == ""
    assert quantities(book) == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)


def test_names_stay_text(book):
    names = ["=1+1", "00123", "'1-2"]
    book.fill("Stock", [[name] for name in names], top=4)
    assert book.press("solve") == ""
    assert column(policy(book), "Component") == names
    assert set(names) <= {row[0] for row in book.rows("Summary")}


def test_a_sheet_of_theirs_called_summary_is_left_alone(book):
    book.fill("SUMMARY", [["My own notes", 42.0]])
    for _ in range(2):
        assert book.press("solve") == ""
        assert book.rows("SUMMARY") == [["My own notes", 42.0]]
        assert book.active == "QR Summary"
        assert book.names == ["Stock", "SUMMARY", "QR Summary", *RESULTS[1:]]


def test_a_sheet_named_like_code_or_configuration_is_just_a_sheet(book):
    book.fill("evil.py", [["raise SystemExit"]])
    book.fill("myaddin.conf", [["INTERPRETER_WIN", "calc.exe"]])
    assert book.press("solve") == ""
    assert quantities(book) == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)


def test_currency_keeps_every_digit(book):
    book.cell("Stock", "D6").Value = 0.000049
    book.format("Stock", "D5:D7", "[$$-409]#,##0.00")
    assert book.excel.book.Sheets("Stock").Range("D6").Value == 0  # the trap is in place
    assert book.press("solve") == ""
    assert column(policy(book), "Annual purchase cost")[1] == pytest.approx(4000 * 0.000049)


def test_number_formats_are_read_as_from_a_file(book, tmp_path, capsys):
    book.fill("Stock", [[232.0], [233.0], [7.0]], top=4)
    book.format("Stock", "A5:A6", "000000")
    book.format("Stock", "A7", '"P-"000')
    assert book.press("solve") == ""
    printed = from_command_line(book.save(tmp_path / "saved.xlsx"), capsys)
    names = ["000232", "000233", "P-007"]
    assert column(policy(book), "Component") == [row["component"] for row in printed] == names


def test_dates_head_a_history(opened):
    book = opened()
    months = [float((date(2024, month, 1) - date(1899, 12, 30)).days) for month in range(1, 13)]
    headings = ["SKU", "Price", "Lead time (days)", "Order cost", "Holding cost", "Shortage cost"]
    demand = [90.0, 110.0] * 6
    book.fill("Sheet1", [[*headings, *months], ["Bolt", 2.0, 10.0, 20.0, 0.4, 5.0, *demand]])
    book.format("Sheet1", "G1:R1", "MMM YY")
    book.fill("Settings", [["Forecast", "mean"]])
    assert book.press("solve") == ""
    assert column(policy(book), "Annual demand") == [pytest.approx(sum(demand))]


@pytest.mark.parametrize("formula", ["=NA()", "=1/0"])
def test_an_error_in_an_optional_cell_is_not_a_blank(book, formula):
    book.cell("Stock", "K6").Formula = formula
    assert book.press("solve") == ""
    assert book.names == ["Stock", "Checks", "Columns"]
    assert "Stock!K6" in book.text("Checks")


def test_a_link_reaches_a_sheet_with_quotes_in_its_name(book):
    book.cell("Stock", "D6").String = "n/a"
    book.sheet("Stock").Name = 'Zoë\'s "A", B'
    assert book.press("solve") == ""
    assert [*book.excel.book.links["Checks"].values()] == ["#'Zoë''s \"A\", B'!D6"]


def test_a_budget_that_is_too_small_gets_the_least_that_would_do(book):
    book.cell("Stock", "B1").Value = 5000
    assert book.press("solve") == ""
    assert book.active == "Checks"
    assert "9,97" in book.text("Checks")


def test_a_filter_or_a_hidden_sheet_leaves_nothing_stale_or_hidden(book):
    book.press("solve")
    filtered = book.document.getPropertyValue("UnnamedDatabaseRanges").getByTable(
        book.names.index("Policy")
    )
    only_one = struct("sheet.TableFilterField", StringValue="Option 1", Operator=2)
    filtered.FilterDescriptor.setFilterFields((only_one,))
    filtered.refresh()
    assert not book.cell("Policy", "A5:A7").Rows[0].IsVisible
    book.sheet("Iterations").IsVisible = False
    book.cell("Policy", "B1").Columns.IsVisible = False
    book.cell("Stock", "B1").Value = 1e9
    assert book.press("solve") == ""
    assert book.cell("Policy", "B1").Columns.IsVisible
    assert all(row.IsVisible for row in book.cell("Policy", "A5:A7").Rows)
    assert quantities(book) == pytest.approx(example.UNLIMITED_ORDER_QUANTITIES, abs=0.01)


def test_formatting_to_the_last_row_is_not_read(book):
    book.cell("Stock", "A1:K1048576").CellBackColor = 0xFFFF00
    assert book.excel.book.Sheets("Stock").UsedRange.area.height == 1_048_576
    assert book.press("solve") == ""
    assert quantities(book) == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)
    assert book.excel.cells_read < 1000


def test_a_stray_cell_far_away_is_named_and_not_read(book):
    book.fill("Notes", [["To do"]])
    for sheet, address in (("Stock", "AMJ9000"), ("Notes", "AMJ1000000")):
        book.cell(sheet, address).String = "x"
    assert book.press("solve") == ""
    assert quantities(book) == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)
    assert "AMJ9000" in book.text("Checks")
    assert book.excel.cells_read < 1000


def test_manual_calculation_is_brought_up_to_date_and_kept(book):
    book.fill("Mine", [[1e9]])
    book.cell("Stock", "B1").Formula = "=$Mine.A1"
    book.excel.Calculation = MANUAL
    book.cell("Mine", "A1").Value = BUDGET
    assert book.cell("Stock", "B1").Value == 1e9
    assert book.press("solve") == ""
    assert quantities(book) == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)
    assert book.excel.Calculation == MANUAL


def test_progress_is_shown_and_excel_is_left_as_it_was(book):
    book.excel.has_printer = False
    before = state(book.excel)
    assert book.press("solve") == ""
    assert state(book.excel) == before
    assert before["Calculation"] == AUTOMATIC
    stages = [text.split("...")[0] for text in book.excel.statuses if text]
    assert {"QR Solve: Reading", "QR Solve: Solving", "QR Solve: Writing the results"} <= {*stages}


def test_a_failure_midway_is_explained_and_marks_every_result_old(book, monkeypatch):
    book.press("solve")
    before = state(book.excel)

    def fail(*_):
        raise RuntimeError("the page\nbroke")

    monkeypatch.setattr(drawing, "_set_up_page", fail)
    problem = book.press("solve")
    assert "the page broke" in problem
    assert "Traceback" not in problem
    assert state(book.excel) == before
    assert all(is_marked_old(book, name) for name in RESULTS[:-1])
    assert not is_marked_old(book, "Columns")


def test_a_chart_that_fails_does_not_cost_the_plan(book, monkeypatch):
    monkeypatch.setattr(charts, "_label_axes", lambda *_: 1 / 0)
    assert "results are complete" in book.press("solve")
    assert quantities(book) == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)
    assert not any(is_marked_old(book, name) for name in RESULTS)
    assert book.excel.book.Sheets("Summary").ChartObjects().Count == 0


def test_a_drop_down_that_excel_refuses_does_not_cost_the_plan(book):
    book.excel.uses_r1c1 = True
    assert book.press("solve") == ""
    assert quantities(book) == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)
    assert not any(is_marked_old(book, name) for name in RESULTS)


def test_errors_in_an_unused_column_shift_nothing_and_a_name_like_one_is_a_name(book):
    book.cell("Stock", "A6").String = "#ABC"
    book.sheet("Stock").Columns.insertByIndex(2, 1)
    book.cell("Stock", "C4:C7").FormulaArray = [["Lookup"], ["=NA()"], ["x"], ["=1/0"]]
    assert book.press("solve") == ""
    assert column(policy(book), "Component") == ["Base unit", "#ABC", "Option 2"]
    assert quantities(book) == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)


def test_an_error_in_a_column_too_narrow_to_show_it_is_not_missed(book):
    book.press("solve")
    book.cell("Stock", "K6").Formula = "=NA()"
    book.cell("Stock", "K6").Columns.Width = 200
    assert "error cell" in book.press("solve") or "Stock!K6" in book.text("Checks")
    assert is_marked_old(book, "Policy")


def test_a_protected_results_sheet_is_named(book):
    book.press("solve")
    book.sheet("Policy").protect("")
    assert "Policy is protected" in book.press("solve")
    assert is_marked_old(book, "Summary")


def test_a_protected_workbook_is_explained(book):
    book.document.protect("")
    assert "Protect Workbook" in book.press("solve")
    assert book.names == ["Stock"]


def test_a_hidden_results_sheet_in_a_protected_workbook_is_explained(book):
    book.press("solve")
    book.sheet("Policy").IsVisible = False
    book.document.protect("")
    assert "Protect Workbook" in book.press("solve")


def test_a_very_hidden_sheet_at_the_end_or_among_the_results(book):
    book.fill("Cache", [["kept by another add-in"]])
    book.excel.book.Sheets("Cache").Visible = VERY_HIDDEN
    assert book.press("solve") == ""
    book.excel.book.Sheets("Policy").Visible = VERY_HIDDEN
    assert book.press("solve") == ""
    assert book.names == ["Stock", *RESULTS, "Cache"]
    assert [name for name in book.names if not book.sheet(name).IsVisible] == ["Cache"]


def test_cells_merged_down_a_column_are_filled_as_in_a_file(book, tmp_path, capsys):
    book.fill("Stock", [["Pack size"], [None], [50.0]], top=3, left=11)
    book.fill("Stock", [["Spare", "independent", *TABLE[3][2:9]]], top=7)
    book.cell("Stock", "L6:L7").merge(True)
    book.cell("Stock", "D1:F1").merge(True)
    assert book.press("solve") == ""
    assert [each % 50 == 0 for each in quantities(book)] == [False, True, True, False]
    printed = from_command_line(book.save(tmp_path / "saved.xlsx"), capsys)
    assert quantities(book) == [row["order_quantity"] for row in printed]


def test_check_inputs_solves_nothing(book):
    assert book.press("check") == ""
    assert book.names == ["Stock", "Checks", "Columns"]
    assert "0 errors" in book.text("Checks")
    book.press("solve")
    book.press("check")
    assert not is_marked_old(book, "Policy")
    book.fill("Stock", changed(2, "Correlation", 1.5), top=3)
    book.press("check")
    assert is_marked_old(book, "Policy")


def test_an_empty_workbook_gets_a_message(opened):
    book = opened()
    assert book.press("solve") == ""
    assert book.active == "Checks"
    assert "1 error" in book.text("Checks")
