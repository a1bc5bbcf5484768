"""Exports that are easily misread, from the file to the plan."""

import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

CASES = Path(__file__).parents[2] / "cases" / "faults" / "files"
FLAGS = ["--order-cost", "20", "--holding-rate", "20%", "--fill-rate-target", "95%", "--json"]
# The four items that most of the files hold: demand a month, and price.
DEMAND, PRICES = [12_000, 450, 12, 75], [0.35, 12.5, 1250.75, 89.9]


@pytest.fixture
def solve(qrsolve):
    return lambda name, *flags: json.loads(qrsolve("solve", CASES / name, *FLAGS, *flags)[1])


def column(answer, key):
    return [row[key] for row in answer["components"]]


def said(answer, level):
    return [f"{m['where']}: {m['text']}" for m in answer["messages"] if m["level"] == level]


@pytest.mark.parametrize(
    "name",
    ["html-style.xls", "xml2003.xls", "sap-pipe-quote.txt", "hash-name.ods", "merged-leadtime.ods",
     "stray-XFD2400.xlsx", "stray-other-sheet.xlsx"],
)  # fmt: skip
def test_the_four_items_are_read(solve, name):
    answer = solve(name)
    assert column(answer, "annual_demand") == pytest.approx([12 * each for each in DEMAND])
    spend = sum(12 * demand * price for demand, price in zip(DEMAND, PRICES, strict=True))
    assert answer["purchase_cost"] == pytest.approx(spend)


def test_a_lead_time_merged_down_counts_for_both_rows(solve):
    in_lead_time = column(solve("merged-leadtime.ods"), "lead_time_demand")
    assert in_lead_time[2:] == pytest.approx([12 * each * 60 / 365 for each in DEMAND[2:]])


def test_a_name_that_starts_with_a_hash_is_no_error(solve):
    assert column(solve("hash-name.ods"), "component")[2:] == ["#10 screw", "#11 screw"]


def test_formulas_never_calculated_are_refused(solve):
    errors = said(solve("uncalc-mixed.xlsx"), "error")
    assert [error[:8] for error in errors] == [f"Items!D{row}" for row in range(2, 6)]
    assert all("formula" in error for error in errors)


def test_a_quote_that_swallows_a_row_is_refused(solve):
    (error,) = said(solve("quote-swallow-spaced.csv"), "error")
    assert "!A3: A quotation mark" in error


@pytest.mark.parametrize(
    ("page", "name"), [("gbk", "惠镰局啊惠镰局啊"), ("cp1250", "Śruba łącząca")]
)
def test_a_stated_encoding_overrules_the_guess(solve, page, name):
    assert column(solve(f"{page}.csv", "--encoding", page), "component")[0] == name


def test_a_stray_cell_is_warned_of_only_on_a_sheet_that_is_used(solve):
    def strays(name):
        return [text[:13] for text in said(solve(name), "warning") if "far from" in text]

    assert (strays("stray-XFD2400.xlsx"), strays("stray-other-sheet.xlsx")) == (
        ["Items!XFD2400"],
        [],
    )


def test_many_sheets_past_the_limit_are_refused(solve):
    (error,) = said(solve("many-sheets-past-limit.xlsx"), "error")
    assert "more than 40,000,000 cells" in error


@pytest.mark.skipif(sys.platform != "linux", reason="memory is capped with setrlimit")
def test_the_limit_cases_fit_in_a_gigabyte(tmp_path):
    code = """if True:
        import resource, sys
        resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9))
        from addin.cli import main
        for case in sys.argv[2:5]:
            print("exit", main(["solve", case, "--out", sys.argv[1], *sys.argv[5:]]))
    """
    cases = ("many-sheets-past-limit", "stray-other-sheet", "stray-XFD2400")
    arguments = [tmp_path / "out.xlsx", *(CASES / f"{case}.xlsx" for case in cases), *FLAGS]
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True)
    assert [line[5:] for line in done.stdout.splitlines() if line[:4] == b"exit"] == [
        b"1",
        b"0",
        b"0",
    ]
    assert b"not enough memory" not in done.stdout
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Items"].dimensions == "A1:F5"
