import openpyxl
import pytest

from qrcore.errors import InputError
from qrcore.inputs.schema import COLUMNS, SETTINGS
from tests.workbook import made_up
from workbook.cells import FORMAT_VERSION, format_version, is_results
from workbook.files import read_file
from workbook.run import run
from workbook.template import write_template

HEADING_ROW = 8


@pytest.fixture
def blank(tmp_path):
    write_template(tmp_path / "blank.xlsx")
    return tmp_path / "blank.xlsx"


def named(book, key):
    ((sheet, address),) = book.defined_names[key].destinations
    return book[sheet][address]


def test_the_example_solves_to_the_papers_optimum_with_nothing_to_remark(tmp_path):
    write_template(tmp_path / "example.xlsx", example=True)
    outcome = run("solve", read_file(tmp_path / "example.xlsx"))
    assert outcome.messages == []
    assert outcome.plan.total_cost == pytest.approx(made_up.OPTIMAL_COST, abs=0.01)
    assert outcome.plan.order_quantity == pytest.approx(made_up.OPTIMAL_QUANTITIES, abs=0.01)
    assert outcome.plan.reorder_point == pytest.approx(made_up.OPTIMAL_POINTS, abs=0.01)


def test_every_column_is_in_the_table_with_its_help_and_its_check(blank):
    sheet = openpyxl.load_workbook(blank)["Components"]
    headings = [field.heading for field in COLUMNS.values()]
    assert [cell.value for cell in sheet[HEADING_ROW]] == headings
    assert sheet.tables["Components"].column_names == headings
    assert sheet.tables["Components"].ref.startswith(f"A{HEADING_ROW}:")
    assert [cell.value for cell in sheet[HEADING_ROW - 2]] == [f.help for f in COLUMNS.values()]
    assert sheet.freeze_panes == f"B{HEADING_ROW + 1}"
    checks = {check.promptTitle: check for check in sheet.data_validations.dataValidation}
    assert [*checks] == headings
    assert checks["Role"].formula1 == '"independent,necessary,optional"'
    assert (checks["Correlation"].formula1, checks["Correlation"].formula2) == ("-1", "1")
    assert "B5000" in checks["Unit price"]


def test_checks_keep_within_the_lengths_at_which_excel_calls_a_file_damaged(blank):
    for sheet in openpyxl.load_workbook(blank):
        for check in sheet.data_validations.dataValidation:
            assert len(check.promptTitle) <= 32 and len(check.errorTitle) <= 32
            assert len(check.prompt) <= 255 and len(check.error) <= 225


def test_the_first_screen_holds_only_the_analysts_columns(blank):
    sheet = openpyxl.load_workbook(blank)["Components"]
    shown = [
        c.value for c in sheet[HEADING_ROW] if not sheet.column_dimensions[c.column_letter].hidden
    ]
    assert shown == [field.heading for field in COLUMNS.values() if field.group == "basics"] + [
        "On hand"
    ]
    assert sheet.column_dimensions["A"].number_format == "@"


def test_every_setting_has_a_named_cell_and_only_two_are_filled(blank):
    book = openpyxl.load_workbook(blank)
    cells = {key: named(book, key) for key in SETTINGS}
    assert [c.offset(0, -1).value for c in cells.values()] == [f.heading for f in SETTINGS.values()]
    filled = {key: cell.value for key, cell in cells.items() if cell.value}
    assert filled == {"whole_units": "yes", "fill_rate_weight": "value"}


def test_every_sheet_is_stamped_and_none_is_taken_for_results(blank):
    grids = read_file(blank)
    assert [grid.name for grid in grids] == [
        "Components",
        "Settings",
        "Demand history",
        "In stock",
        "Open orders",
        "Suppliers",
    ]
    assert {(format_version(grid), is_results(grid)) for grid in grids} == {(FORMAT_VERSION, False)}


def test_the_blank_template_is_refused_for_having_no_rows(blank):
    outcome = run("solve", read_file(blank))
    assert outcome.status == "invalid"
    assert [message.where.partition("!")[0] for message in outcome.errors] == ["Components"]


def test_filled_in_the_analysts_terms_it_gives_tahas_buffer_stock(blank):
    book = openpyxl.load_workbook(blank)
    row = {"component": "Neon", "unit_price": 1, "demand": 100, "demand_sd": 10, "lead_time": 2}
    for key, value in row.items():
        book["Components"].cell(HEADING_ROW + 1, [*COLUMNS].index(key) + 1, value)
    settings = {"lead_time_unit": "days", "period": "days", "order_cost": 100, "holding_rate": 0.2}
    for key, value in {**settings, "cycle_service_target": 0.95}.items():
        named(book, key).value = value
    book.save(blank)
    assert run("solve", read_file(blank)).plan.reorder_point.tolist() == [224]  # 223.26, whole


def test_a_history_pasted_under_its_headings_gives_the_demand(blank):
    book = openpyxl.load_workbook(blank)
    book["Components"]["A9"], book["Components"]["B9"] = "00123", 4
    for month in range(12):
        for column, value in enumerate(["00123", f"2024-{month + 1:02}-01", 10 + month], 1):
            book["Demand history"].cell(8 + month, column, value)
    settings = {"lead_time": 1, "lead_time_unit": "months", "order_cost": 10, "holding_rate": 0.2}
    for key, value in {**settings, "fill_rate_target": 0.9, "forecast": "mean"}.items():
        named(book, key).value = value
    book.save(blank)
    plan = run("solve", read_file(blank)).plan
    assert plan.component.tolist() == ["00123"]
    assert plan.annual_demand == pytest.approx([sum(range(10, 22))])


def test_nothing_is_overwritten(blank):
    before = blank.read_bytes()
    with pytest.raises(InputError, match="already exists"):
        write_template(blank, example=True)
    assert blank.read_bytes() == before
