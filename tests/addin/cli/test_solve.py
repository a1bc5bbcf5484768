"""The command line, as a user calls it."""

import csv
import json
import shlex

import openpyxl
import pytest

from addin.cli import shell, solve
from tests.workbook import made_up
from tests.workbook.made_up import paper, save_csv, shop

SHOP_FLAGS = ["--order-cost", "25", "--holding-rate", "20%", "--shortage-cost", "8"]


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_solve_reports_and_writes_a_workbook_beside_the_input(qrsolve, example):
    before = example.read_bytes()
    status, out, err = qrsolve("solve", example)
    assert (status, err) == (0, "")
    assert "1,536,069" in out and "860.85" in out and "parts-solved.xlsx" in out
    assert example.read_bytes() == before
    book = openpyxl.load_workbook(example.with_name("parts-solved.xlsx"))
    assert book.sheetnames == [
        "Summary",
        "Policy",
        "Iterations",
        "Checks",
        "Columns",
        "Components",
        "Settings",
    ]


def test_json_is_all_that_is_printed_and_no_file_is_written(qrsolve, example):
    status, out, err = qrsolve("solve", example, "--json")
    answer = json.loads(out)
    assert (status, err, answer["status"]) == (0, "", "optimal")
    assert answer["total_cost"] == pytest.approx(made_up.OPTIMAL_COST, abs=0.01)
    assert names(example.parent) == ["parts.csv"]


def test_json_workbook_and_csv_agree_to_the_last_digit(qrsolve, example, tmp_path):
    answer = json.loads(qrsolve("solve", example, "--json", "--out", tmp_path / "a.xlsx")[1])
    qrsolve("solve", example, "--out", tmp_path / "a.CSV")
    expected = [each["order_quantity"] for each in answer["components"]]
    assert [
        c.value for c in openpyxl.load_workbook(tmp_path / "a.xlsx")["Policy"]["B"][4:]
    ] == expected
    with (tmp_path / "a.CSV").open(encoding="utf-8-sig") as file:
        assert [float(row["Order quantity"]) for row in csv.DictReader(file)] == expected


def test_a_flag_beats_the_file(qrsolve, example):
    answer = json.loads(qrsolve("solve", example, "--json", "--budget", "1e9", "--whole-units")[1])
    assert (answer["budget"], answer["shadow_price"]) == (1e9, 0)
    assert all(each["reorder_point"] % 1 == 0 for each in answer["components"])


def test_every_bad_cell_is_reported_in_one_run_and_nothing_is_written(qrsolve, tmp_path):
    rows = paper((0, "Unit price", "n/a"), (1, "Order cost", -4), (2, "Correlation", 1.5))
    status, out, err = qrsolve("solve", save_csv(tmp_path / "bad.csv", rows), "--confidence", "0")
    assert (status, out) == (1, "")
    for expected in ("bad.csv!D5", "bad.csv!C6", "bad.csv!J7", "Confidence is 0"):
        assert expected in err
    assert names(tmp_path) == ["bad.csv"]


def test_a_thousand_like_errors_take_a_line_and_json_lists_them_all(qrsolve, tmp_path):
    rows = [
        made_up.PAPER_HEADINGS,
        *([f"P{n}", None, 5, "ask", 9, 1, 1, 2, 1] for n in range(1000)),
    ]
    path = save_csv(tmp_path / "bad.csv", rows)
    err = qrsolve("solve", path)[2]
    assert "999 more like this: D3:D1001" in err and err.count("Error:") == 1
    messages = json.loads(qrsolve("solve", path, "--json")[1])["messages"]
    assert [m["where"] for m in messages if m["level"] == "error"] == [
        f"bad.csv!D{n}" for n in range(2, 1002)
    ]


def test_a_budget_too_small_gets_the_least_that_would_do(qrsolve, example):
    status, out, _ = qrsolve("solve", example, "--budget", "5000", "--json")
    answer = json.loads(out)
    assert (status, answer["status"], answer["components"]) == (1, "infeasible", [])
    assert answer["least_budget"] == pytest.approx(made_up.LEAST_BUDGET, abs=0.02)


def test_a_missing_file_is_json_too_with_the_keys_of_a_plan(qrsolve, example):
    status, out, _ = qrsolve("solve", example.with_name("none.csv"), "--json")
    answer = json.loads(out)
    assert (status, answer["status"], answer["total_cost"]) == (1, "invalid", None)
    assert "no such file" in answer["messages"][0]["text"]
    assert answer.keys() == json.loads(qrsolve("solve", example, "--json")[1]).keys()


@pytest.mark.parametrize("victim", ["parts.csv", "history.csv"])
def test_out_may_name_neither_the_input_nor_the_history(qrsolve, example, tmp_path, victim):
    history = save_csv(tmp_path / "history.csv", [["Component", "2024-01"], ["Base unit", 5]])
    before = (tmp_path / victim).read_bytes()
    status, _, err = qrsolve("solve", example, "--history", history, "--out", tmp_path / victim)
    assert status == 1 and "is your input" in err
    assert (tmp_path / victim).read_bytes() == before


def test_the_default_output_may_not_be_the_history_either(qrsolve, example, tmp_path):
    history = tmp_path / "parts-solved.xlsx"
    qrsolve("solve", example)
    before = history.read_bytes()
    status, _, err = qrsolve("solve", example, "--history", history)
    assert status == 1 and "is your input" in err
    assert history.read_bytes() == before


def test_names_stay_text_in_every_output(qrsolve, tmp_path):
    typed = ["=1+1", "00123", "\x1b[31mred"]
    path = save_csv(
        tmp_path / "a.csv", paper(*((row, "Component", t) for row, t in enumerate(typed)))
    )
    out = qrsolve("solve", path)[1]
    assert "=1+1" in out and "00123" in out and "\x1b" not in out
    book = openpyxl.load_workbook(tmp_path / "a-solved.xlsx")
    for sheet in ("Policy", "Components"):
        assert [cell.value for cell in book[sheet]["A"][4:6]] == typed[:2]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    qrsolve("solve", path, "--out", tmp_path / "b.csv")
    lines = (tmp_path / "b.csv").read_text(encoding="utf-8-sig").splitlines()
    assert [line.split(",")[0] for line in lines[1:3]] == ['"\'=1+1"', '"00123"']


@pytest.mark.parametrize(
    ("command", "sheet", "heading", "key"),
    [
        ("replay", "Replay", "Plan delivered", "policies"),
        ("frontier", "Frontier", "Budget used", "frontier"),
    ],
)
def test_replay_and_frontier_write_their_own_files(qrsolve, tmp_path, command, sheet, heading, key):
    path = save_csv(tmp_path / "shop.csv", shop(12))
    status, out, _ = qrsolve(command, path, *SHOP_FLAGS)
    assert status == 0 and "fill rate" in out and "nan" not in out.lower()
    assert openpyxl.load_workbook(tmp_path / f"shop-{command}.xlsx").sheetnames[:2] == [
        sheet,
        "Checks",
    ]
    out = qrsolve(command, path, *SHOP_FLAGS, "--json", "--out", tmp_path / "table.csv")[1]
    assert len(json.loads(out)[key]) >= 3
    assert f'"{heading}"' in (tmp_path / "table.csv").read_text(encoding="utf-8").splitlines()[0]


def test_a_fault_of_ours_is_a_message_and_leaves_no_file(qrsolve, example, monkeypatch):
    monkeypatch.setattr(solve, "write_csv", lambda *_: 1 / 0)
    status, _, err = qrsolve("solve", example, "--out", example.with_name("out.csv"))
    assert status == 1 and "a fault of its own" in err and "Traceback" not in err
    assert names(example.parent) == ["parts.csv"]


def test_the_real_inventory_solves_to_its_known_cost_with_no_nan(qrsolve, shared, tmp_path):
    path, out = shared / "data" / "manufacturing-components.csv", tmp_path / "out.xlsx"
    answer = json.loads(qrsolve("solve", path, "--budget", "600000", "--json", "--out", out)[1])
    assert answer["status"] == "optimal"
    assert answer["total_cost"] - answer["purchase_cost"] == pytest.approx(255_167, rel=1e-4)
    book = openpyxl.load_workbook(out, read_only=True)
    rows = [*book["Policy"].iter_rows(min_row=5, min_col=2, max_col=8, values_only=True)]
    book.close()
    assert len(rows) == 3451
    assert all(isinstance(value, int | float) for row in rows for value in row)


def test_a_refusal_starts_with_the_reading_and_ends_with_a_command_that_works(
    qrsolve, tmp_path, monkeypatch
):
    monkeypatch.setattr(shell, "users_shell", lambda: "posix")
    rows = [
        ["Item", "Unit price", "Annual demand", "Demand SD per month"],
        ["A", 2, 500, 9],
        ["B", 3, 100, 4],
    ]
    path = save_csv(tmp_path / "it's $HOME; a.csv", rows)
    status, _, err = qrsolve("solve", path, "--order-cost", "30")
    assert status == 1
    assert err.index("600 units a year, worth 1,300") < err.index("Error:")
    assert "only examples" in err
    program, *words = shlex.split(err.splitlines()[-1])
    assert (program, words[:4]) == ("qrsolve", ["solve", str(path), "--order-cost", "30"])
    status, out, _ = qrsolve(*words)
    assert status == 0
    assert out.index("600 units a year, worth 1,300") < out.index("Status:")


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv"])
def test_untouched_results_are_replaced_without_a_word(qrsolve, example, tmp_path, name):
    for budget in (150_000, 120_000):
        out = qrsolve("solve", example, "--budget", budget, "--out", tmp_path / name)[1]
    assert "kept" not in out and names(tmp_path) == ["parts.csv", name]


def test_edited_results_are_kept_and_the_report_and_json_say_so(qrsolve, example, tmp_path):
    path, outputs = tmp_path / "parts-solved.xlsx", []
    qrsolve("solve", example)
    for flags in ([], ["--json", "--out", path]):
        book = openpyxl.load_workbook(path)
        book["Components"]["D5"] = len(flags)
        book.save(path)
        outputs.append(qrsolve("solve", example, *flags)[1])
    assert 'kept as "parts-solved-kept.xlsx"' in outputs[0]
    assert 'kept as "parts-solved-kept-2.xlsx"' in json.loads(outputs[1])["messages"][-1]["text"]
    assert [
        openpyxl.load_workbook(tmp_path / f"parts-solved{ending}.xlsx")["Components"]["D5"].value
        for ending in ("-kept", "-kept-2", "")
    ] == [0, 3, 150]


def test_one_command_also_gets_past_what_the_next_run_would_refuse(qrsolve, tmp_path, monkeypatch):
    monkeypatch.setattr(shell, "users_shell", lambda: "posix")
    issues = [["A", f"01/{month:02}/2024", -5 * month] for month in range(1, 13)]
    path = save_csv(tmp_path / "a.csv", [["Material", "Posting date", "Quantity"], *issues])
    status, out, _ = qrsolve(*shlex.split(qrsolve("solve", path)[2].splitlines()[-1])[1:])
    assert status == 0 and "390 units" in out


def test_orders_without_stock_is_refused_with_a_way_on(qrsolve, example):
    status, _, err = qrsolve("orders", example)
    assert status == 1 and "no column On hand" in err
    assert err.rstrip().endswith("--join stock.csv")
    assert names(example.parent) == ["parts.csv"]
