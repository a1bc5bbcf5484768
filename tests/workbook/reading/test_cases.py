"""The faulty files on the command line. Their right values are in the cases' own table."""

import json
import shlex
import shutil
from pathlib import Path

import pytest

from addin.cli import main

CASES = Path(__file__).parents[2] / "cases" / "faults"
COSTS = ["--order-cost", "20", "--holding-rate", "20%", "--fill-rate-target", "95%"]
LEAD_TIME = ["--lead-time", "14 days"]


def path(name):
    (found,) = CASES.glob(f"*/{name}.*")
    return str(found)


class Result:
    def __init__(self, document):
        self.rows = document.get("components") or []
        self.names = [row["component"] for row in self.rows]
        self._messages = document["messages"]

    def __getitem__(self, key):
        return [row[key] for row in self.rows]

    def said(self, level):
        return [each["text"] for each in self._messages if each["level"] == level]


@pytest.fixture
def solve(capsys):
    def solve(name, *flags):
        main(["solve", path(name), *COSTS, *flags, "--forecast", "mean", "--json"])
        return Result(json.loads(capsys.readouterr().out))

    return solve


@pytest.mark.parametrize(
    ("name", "flags", "yearly"),
    [
        ("forecast-column", [], [1200, 600]),
        ("movement-codes", [*LEAD_TIME, "--keep-rows", "Movement type=261"], [521, 521]),
        ("nameless-totals", LEAD_TIME, [521, 521]),
        ("long-unknown-headings", LEAD_TIME, [600, 1643]),
        ("run-together-headings", LEAD_TIME, [521, 1564]),
        ("own-forecast", [], [2400]),
        ("total-like-names", [], [1200, 1200, 1140]),
        ("locations-wide", LEAD_TIME, [132, 132, 1092, 1092]),
        ("order-names-items", [*LEAD_TIME, "--history", path("order-names")], [313, 521]),
    ],
)
def test_annual_demand(solve, name, flags, yearly):
    assert solve(name, *flags)["annual_demand"] == pytest.approx(yearly, abs=0.5)


def test_each_location_has_its_policy(solve):
    result = solve("locations-long", *LEAD_TIME)
    assert [*zip(result.names, result["location"], strict=True)] == [
        (name, place) for name in ("Kettle", "Toaster") for place in ("North", "South")
    ]
    assert result["annual_demand"][1] > 8 * result["annual_demand"][0]


@pytest.mark.parametrize(
    ("name", "prices"), [("two-prices", [25, 8]), ("last-row-wins", [10, 5, 2])]
)
def test_the_price_among_transactions(solve, name, prices):
    result = solve(name, *LEAD_TIME)
    paid = zip(result["annual_purchase_cost"], result["annual_demand"], strict=True)
    assert [cost / units for cost, units in paid] == pytest.approx(prices)


def test_a_lead_time_of_zero_on_the_last_row_is_passed_over(solve):
    assert solve("last-row-wins")["lead_time_demand"][0] == pytest.approx(20 * 4)


def test_a_starred_total_is_left_out(solve):
    assert solve("sap-pipe-total").names == ["100234", "100235", "100236", "100237"]


def test_lead_times_and_minimum_orders_come_from_another_sheet(solve):
    result = solve("several-sheets", "--demand-variability", "0.5")
    assert result["lead_time_demand"] == pytest.approx([1200 * 10 / 365, 5000 * 40 / 365])
    assert any('"Lead time" and "Minimum order"' in text for text in result.said("note"))


def test_min_and_max_come_with_packs(solve):
    assert solve("min-max")["order_quantity"][0] % 12 == 0


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("code-spelt-twice", '"KT-001" and "KT_001"'),
        ("price-breaks", '"Break qty 1", "Break price 1", "Break qty 2" and "Break price 2"'),
        ("purchase-unit", '"Purchase UOM" and "Conversion factor"'),
        ("forecast-column", "predicted_usage_2026_01"),
    ],
)
def test_a_warning_names_what_may_change_the_plan(solve, name, words):
    assert any(words in text for text in solve(name, *LEAD_TIME).said("warning"))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("movement-codes", "Movement type=261"),
        ("first-of-month", "day or the month first"),
        ("bad-hints", "Purchase price=Unit price"),
        ("long-no-component", "which component"),
    ],
)
def test_the_question_comes_alone(solve, name, words):
    (error,) = solve(name, *LEAD_TIME).said("error")
    assert words in error


@pytest.mark.parametrize(
    "name", ["movement-codes", "first-of-month", "bad-hints", "no-sd", "no-price", "skip-bad-rows"]
)
def test_with_no_flags_the_command_that_ends_the_refusal_works(name, tmp_path, capsys):
    file = shutil.copy(path(name), tmp_path)
    assert main(["solve", file]) == 1
    refusal = capsys.readouterr().err
    assert refusal.startswith("How the input was read")
    command = [word.strip("\"'") for word in shlex.split(refusal.splitlines()[-1], posix=False)]
    assert main([*command[command.index("solve") :], "--json"]) == 0
