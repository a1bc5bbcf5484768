"""A solved workbook holds its input and flags, so that it solves again to the same plan."""

import json
from datetime import date
from itertools import pairwise

import openpyxl
import pytest

from addin.cli import main
from tests.workbook.made_up import PAPER_HEADINGS, paper, save_csv, shop
from workbook.writing import kept

SHOP = ["--order-cost", "25", "--holding-rate", "20%", "--fill-rate-target", "92"]


@pytest.fixture
def solve(capsys):
    def call(path, *flags):
        capsys.readouterr()
        main(["solve", str(path), "--json", *map(str, flags)])
        return json.loads(capsys.readouterr().out)

    return call


@pytest.fixture
def solved(solve, tmp_path):
    """Solves, solves the result with no flags, and solves that; gives the first workbook."""

    def call(path, *flags):
        outs = [tmp_path / f"out{step}.xlsx" for step in range(3)]
        first = solve(path, *flags, "--out", outs[0])
        assert first["status"] in ("optimal", "feasible"), first["messages"]
        assert kept._NOT_THE_SAME.text not in [m["text"] for m in first["messages"]]
        for source, out in pairwise(outs):
            assert solve(source, "--out", out) | {"messages": []} == first | {"messages": []}
        book = openpyxl.load_workbook(outs[0])
        assert openpyxl.load_workbook(outs[2]).sheetnames == book.sheetnames
        return book

    return call


def save_xlsx(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def setting(sheet, name):
    return [row[1] for row in sheet.values if row[0] == name]


def test_a_csv_with_flags(solved, tmp_path):
    flags = ["--budget", "120000", "--confidence", "97.5%", "--whole-units", "yes"]
    book = solved(save_csv(tmp_path / "a.csv", paper((0, "Component", "1.10"))), *flags)
    assert [cell.value for cell in book["Components"][5]][:4] == ["1.10", "necessary", 700, 150]
    assert setting(book["Settings"], "Budget") == [120_000]
    assert setting(book["Settings"], "Confidence") == [0.975]


def test_a_csv_with_decimal_commas_becomes_numbers(solved, tmp_path):
    rows = [
        [str(c).replace(".", ",") if isinstance(c, float) else c for c in row] for row in paper()
    ]
    rows[4][4] = "10.000"
    book = solved(save_csv(tmp_path / "a.csv", rows, delimiter=";"))
    assert (book["Components"]["E5"].value, book["Components"]["F6"].value) == (10_000, 0.7)


def test_a_number_that_only_the_csvs_separator_settled_stays_settled(solved, tmp_path):
    rows = [["SKU", "Price", "Lead time (months)"], ["1.10", "$7.125", 1], ["1.1", 3, 2]]
    history = [["SKU", "Date", "Qty"]]
    history += [[name, f"2024-{m:02}-01", m] for name in ("1.10", "1.1") for m in range(1, 13)]
    flags = ["--history", save_csv(tmp_path / "b.csv", history), *SHOP]
    book = solved(save_csv(tmp_path / "a.csv", rows), *flags)
    assert setting(book["Settings"], "Decimal mark") == ["point"]
    assert [cell.value for cell in book["Demand history"][2]] == ["1.10", "2024-01-01", 1]


def test_a_history_file_and_mapped_columns(solved, tmp_path):
    rows = shop(6)
    parts = [["Component", "Kostet", "Dauer (months)"], *(row[:3] for row in rows[1:])]
    history = [["Component", "Date", "Quantity"]]
    history += [[r[0], date(2024, m + 1, 1), r[5 + m]] for r in rows[1:] for m in range(12)]
    book = solved(
        save_xlsx(tmp_path / "a.xlsx", Sheet1=parts),
        *["--history", save_xlsx(tmp_path / "b.xlsx", Sheet1=history), *SHOP],
        *["--column", "Kostet=Unit price", "--column", "Dauer (months)=Lead time"],
    )
    assert setting(book["Settings"], "Column") == ["Kostet=Unit price", "Dauer (months)=Lead time"]
    assert book.sheetnames[-3:] == ["Sheet1", "Demand history", "Settings"]


def test_a_lead_time_flag_in_another_unit_than_the_column(solved, tmp_path):
    rows = shop(4)
    rows[2][2] = None
    flags = ["--lead-time", "10", "--lead-time-unit", "days"]
    book = solved(save_csv(tmp_path / "a.csv", rows), *SHOP, *flags)
    assert setting(book["Settings"], "Lead time") == [10]


def test_the_analysts_own_summary_and_settings_keep_their_names(solved, tmp_path):
    rows = paper()
    path = save_xlsx(tmp_path / "a.xlsx", Old=rows[3:5], Summary=rows[3:], Settings=rows[:2])
    book = solved(path, "--sheet", "Summary", "--budget", "100000")
    assert book.sheetnames[0] == "QR Summary"
    assert book.sheetnames[-3:] == ["Summary", "Settings", "QR Settings"]
    assert setting(book["Settings"], "Budget") == [150_000]
    assert setting(book["QR Settings"], "Budget") == [100_000]


def test_a_skipped_row_stays_bad_and_checks_links_to_it(solved, tmp_path):
    path = save_csv(tmp_path / "a [1].csv", paper((2, "Unit price", "#N/A")))
    book = solved(path, "--skip-bad-rows", "yes")
    assert book["Components"]["D7"].data_type == "e"
    links = [cell.hyperlink.location for cell in book["Checks"]["A"] if cell.hyperlink]
    assert "'Components'!D7" in links


def test_a_solved_template_is_still_the_template(solved, solve, tmp_path):
    main(["template", str(tmp_path / "a.xlsx"), "--example"])
    template, book = openpyxl.load_workbook(tmp_path / "a.xlsx"), solved(tmp_path / "a.xlsx")
    for sheet in template:
        copy = book[sheet.title]
        assert [*copy.values] == [*sheet.values]
        assert copy.data_validations == sheet.data_validations
        assert copy.tables.items() == sheet.tables.items()
        assert copy.freeze_panes == sheet.freeze_panes
        assert [c.fill.fgColor.rgb for c in copy["B"]] == [c.fill.fgColor.rgb for c in sheet["B"]]
    assert book.defined_names["budget"].attr_text == template.defined_names["budget"].attr_text

    ((_, address),) = book.defined_names["budget"].destinations
    book["Settings"][address] = 90_000
    book.save(tmp_path / "edited.xlsx")
    assert solve(tmp_path / "edited.xlsx")["budget"] == 90_000


@pytest.mark.parametrize("in_another_file", [False, True])
def test_a_template_with_a_wide_history(solved, tmp_path, in_another_file):
    main(["template", str(tmp_path / "a.xlsx")])
    book, rows = openpyxl.load_workbook(tmp_path / "a.xlsx"), shop(3, months=12)
    history = [["Component", *(date(2024, month + 1, 1) for month in range(12))]]
    history += [[row[0], *row[5:]] for row in rows[1:]]
    for at, row in enumerate(rows[1:], 9):
        book["Components"][f"A{at}"], book["Components"][f"B{at}"] = row[:2]
    flags = [*SHOP, "--lead-time", "2 weeks", "--forecast", "mean"]
    if in_another_file:
        flags += ["--history", save_csv(tmp_path / "b.csv", history)]
    else:
        for at, row in enumerate(history, 7):
            for column, value in enumerate(row, 1):
                book["Demand history"].cell(at, column, value)
    book.save(tmp_path / "a.xlsx")
    demand = [row[9] for row in solved(tmp_path / "a.xlsx", *flags)["Policy"].values][4:]
    assert demand == pytest.approx([sum(row[1:]) for row in history[1:]])


def test_a_template_with_cells_beside_its_table_keeps_them_and_is_no_broken_table(solved, tmp_path):
    main(["template", str(tmp_path / "a.xlsx"), "--example"])
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    area = book["Components"].tables["Components"].ref
    book["Components"]["BB9"] = "ask Purchasing"
    book.save(tmp_path / "a.xlsx")
    sheet = solved(tmp_path / "a.xlsx")["Components"]
    assert sheet["BB9"].value == "ask Purchasing"
    assert sheet.tables["Components"].ref == area


def test_a_copy_that_would_be_read_otherwise_is_warned_of(solve, tmp_path, monkeypatch):
    rounded = [PAPER_HEADINGS, *paper((0, "Unit price", 151))[4:]]
    monkeypatch.setattr(kept, "with_numbers", lambda *_: rounded)
    answer = solve(save_csv(tmp_path / "a.csv", paper()[3:]), "--out", tmp_path / "out.xlsx")
    assert kept._NOT_THE_SAME.text in [message["text"] for message in answer["messages"]]


def test_number_formats_are_kept_with_their_meaning(solved, solve, tmp_path):
    rows = [["Component", "Unit price", "Annual demand", "Lead time"]]
    rows += [[232, 2, 500, 2], [233, 3, 100, 2], [234, 4, 900, 2]]
    book = openpyxl.load_workbook(path := save_xlsx(tmp_path / "a.xlsx", Items=rows))
    for row, unit in ((2, "days"), (3, "weeks"), (4, "weeks")):
        book["Items"].cell(row, 1).number_format = "000000"
        book["Items"].cell(row, 4).number_format = f'0 "{unit}"'
    book.save(path)
    copy = solved(path, *SHOP, "--distribution", "poisson")["Items"]
    assert [cell.number_format for cell in copy["D"][1:]] == ['0 "days"', *['0 "weeks"'] * 2]
    assert solve(tmp_path / "out0.xlsx")["components"][0]["component"] == "000232"


def test_a_history_too_long_for_a_sheet_is_left_out_and_asked_for(solve, tmp_path, monkeypatch):
    monkeypatch.setattr(kept, "MOST_ROWS", 10)
    items = [["SKU", "Price", "Lead time (days)"], ["A", 3, 14]]
    history = [["SKU", "Date", "Qty"], *(["A", f"2024-{m:02}-15", m] for m in range(1, 13))]
    flag, out = ["--history", save_csv(tmp_path / "b.csv", history)], tmp_path / "out.xlsx"
    first = solve(save_csv(tmp_path / "a.csv", items), *flag, *SHOP, "--out", out)
    assert [m["where"] for m in first["messages"] if "no copy" in m["text"]] == ["b.csv"]
    assert "Demand history" not in openpyxl.load_workbook(out).sheetnames
    assert "Demand history" in solve(out)["messages"][0]["text"]
    assert solve(out, *flag)["components"] == first["components"] != []


def test_a_main_table_too_long_for_a_sheet_leaves_the_results_alone(solve, tmp_path, monkeypatch):
    monkeypatch.setattr(kept, "MOST_ROWS", 3)
    answer = solve(save_csv(tmp_path / "a.csv", paper()), "--out", tmp_path / "out.xlsx")
    assert any("no copy" in message["text"] for message in answer["messages"])
    assert {"Policy", "Components"} & {
        *openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames
    } == {"Policy"}


def save_stock_room(folder, save):
    """Four files beside the items, with a name that is not ASCII. Gives the arguments."""
    months = [f"2024-{month:02}" for month in range(1, 13)]
    tables = {
        "": [["Item", "Supplier", "On hand", "Kind"], ["Łoż", "Acme", 5, "a"],
             ["007", "Bolt Co", 9, "b"], ["Gone", "Bolt Co", 1, "c"]],
        "--history": [["Item", *months], ["Łoż", *range(30, 42)], ["007", 0, *[20, 25] * 5, 22]],
        "--in-stock": [["Item", *months], ["Łoż", *[1] * 12], ["007", 0, *[1] * 11]],
        "--open-orders": [["Item", "Quantity", "Due date"], ["007", 4, "2025-01-10"]],
        "--join": [["Item", "Unit price", "Pack size"], ["Łoż", 2.5, 6], ["007", 4, 1]],
    }  # fmt: skip
    words = [w for flag, rows in tables.items() for w in (flag, save(folder / f"t{flag}", rows))]
    suppliers = [
        ["Supplier", "Lead time (days)", "Order cost"],
        ["Acme", 14, 9],
        ["Bolt Co", 30, 5],
    ]
    return [*words[1:], "--join", save(folder / "suppliers", suppliers)]


@pytest.mark.parametrize(
    "save",
    [
        lambda path, rows: save_csv(path.with_suffix(".csv"), rows),
        lambda path, rows: save_xlsx(path.with_suffix(".xlsx"), Sheet1=rows),
    ],
    ids=["text", "workbooks that each have a Sheet1"],
)
def test_further_tables_and_repeated_flags_are_kept(solved, solve, tmp_path, save):
    flags = [
        "--keep-rows",
        "Kind=a, b",
        "--keep-rows",
        "Supplier=Acme, Bolt Co",
        "--today",
        "2025-01-02",
    ]
    book = solved(*save_stock_room(tmp_path, save), *SHOP, *flags, "--review-period", "1 week")
    assert {"Demand history", "In stock", "Open orders"} <= {*book.sheetnames}
    assert setting(book["Settings"], "Keep rows") == ["Kind=a, b", "Supplier=Acme, Bolt Co"]
    first, second = solve(tmp_path / "out0.xlsx")["components"]
    assert (first["component"], second["component"]) == ("Łoż", "007")
    assert first["order_quantity"] % 6 == 0


def test_files_overrule_the_templates_sheets_in_the_copy_too(solved, tmp_path):
    main(["template", str(tmp_path / "a.xlsx"), "--example", "stockroom"])
    name = openpyxl.load_workbook(tmp_path / "a.xlsx")["Components"]["A9"].value
    due = save_csv(tmp_path / "b.csv", [["Item", "Quantity", "Due date"], [name, 7, "2030-01-10"]])
    book = solved(tmp_path / "a.xlsx", "--open-orders", due)
    assert [*book["Open orders"].values][1:] == [(name, 7, "2030-01-10")]


def test_the_workbooks_encoding_serves_a_history_file(solve, tmp_path):
    items = [["Item", "Unit price", "Lead time (days)"], ["Łożysko", 2, 7]]
    path = save_xlsx(tmp_path / "a.xlsx", Items=items, Settings=[["Encoding", "cp1250"]])
    (tmp_path / "b.csv").write_text("Item,2024-01,2024-02,2024-03\nŁożysko,5,6,7", "cp1250")
    answer = solve(path, "--history", tmp_path / "b.csv", *SHOP, "--forecast", "mean")
    assert answer["components"][0]["annual_demand"] == pytest.approx(72)
