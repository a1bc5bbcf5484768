"""Whole commands on inputs whose figures are easy to get wrong."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from addin.cli import main
from tests.qrcore import stock_room

CASES = Path(__file__).parents[2] / "cases/faults/plans"
COSTS = ["--order-cost", "20", "--holding-rate", "20%", "--whole-units", "--json"]
EACH = ("--fill-rate-target", "95%")


@pytest.fixture
def solved(capsys):
    def run(case, *flags):
        assert main(["solve", str(CASES / f"{case}.csv"), *COSTS, *flags]) == 0
        answer = json.loads(capsys.readouterr().out)
        return answer, {row["component"]: row for row in answer["components"]}

    return run


def delivered(row, a_day, variance_a_day, lead_time, review=0):
    demand = stock_room.lumps(np.random.default_rng(0), a_day, variance_a_day, 30_000)
    return stock_room.run(*demand, row["order_quantity"], row["reorder_point"], lead_time, review)


def test_todays_policy_does_not_beat_the_bound(solved):
    answer, _ = solved("false-optimal", "--min-safety-factor=-6", "--distribution", "gamma")
    assert answer["status"] == "optimal"
    assert answer["comparison"]["total_saving"] >= 0


def test_a_budget_that_skewed_demand_keeps_is_not_refused(capsys):
    flags = ["--overall-fill-rate", "95%", "--budget-basis", "average", "--budget", "357280.31"]
    assert main(["solve", str(CASES / "gives-up.csv"), "--json", *flags]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["total_cost"] - answer["purchase_cost"] <= 47_019
    # The third row holds nearly all the money. Its position is even over the order cycle.
    row, rng = answer["components"][2], np.random.default_rng(0)
    mean, variance = row["lead_time_demand"], row["lead_time_demand_sd"] ** 2
    demand = rng.negative_binomial(mean**2 / (variance - mean), mean / variance, 200_000)
    stock = row["reorder_point"] + row["order_quantity"] * rng.random(len(demand)) - demand
    within = np.mean(33.08 * stock + 20 * 12.88 + 22 * 3.15 <= answer["budget"])
    assert within >= 0.95 and within == approx(answer["budget_probability"], abs=0.015)


def test_typed_demand_that_can_only_be_lumpy_gets_its_service(solved):
    _, rows = solved("typed-lumps", *EACH)
    for name, sd, weeks in (("A", 3, 2), ("B", 5, 2), ("C", 5, 1), ("D", 5, 0)):
        run = delivered(rows[name], 2 / 7, sd**2 / 7, 7 * weeks)
        assert run.fill_rate == approx(0.95, abs=0.02)


@pytest.mark.parametrize(("review", "r"), [(1, 22), (7, 57)])
def test_a_monthly_history_does_not_round_a_lead_time_of_days(solved, review, r):
    _, rows = solved("monthly-short-lead", *EACH, "--review-period", f"{review} days")
    assert rows["Quick-3"]["reorder_point"] == approx(r, abs=7)
    assert rows["Quick-1"]["reorder_point"] < rows["Quick-3"]["reorder_point"]
    assert all(row["average_stock_value"] > 10 * row["safety_stock"] for row in rows.values())


def test_todays_policy_is_judged_on_the_same_clocks(solved):
    assert solved("monthly-compare", *EACH)[0]["comparison"]["current_fill_rate"] > 0.98


def test_the_review_period_of_each_row_is_planned_for(solved):
    _, rows = solved("weekly-review", *EACH)
    for name, review in (("Tape", 7), ("Tape-30", 30)):
        run = delivered(rows[name], 20, 900 / 7, 3, review)
        assert run.fill_rate == approx(0.95, abs=0.01)
        assert rows[name]["annual_ordering_cost"] == approx(20 * run.orders_a_year, rel=0.02)
    assert "Q is small on purpose" in rows["Tape-30"]["note"]


def test_no_more_is_stocked_than_sells_within_the_shelf_life(solved):
    cream = solved("shelf-life", *EACH)[1]["Cream"]
    assert cream["order_quantity"] + cream["safety_stock"] == approx(60)


def test_stock_stays_within_its_maximum(solved):
    answer, rows = solved("maximum-stock", *EACH)
    assert rows["Enamel"]["maximum"] == 100
    assert any("Max order qty" in m["text"] for m in answer["messages"] if m["level"] == "warning")


def test_a_fractional_pack_is_kept_in_whole_units(solved):
    assert solved("fractional-pack", *EACH)[1]["Blend"]["order_quantity"] == 362.15


def test_the_rate_by_value_shows_a_starved_dear_item_and_can_protect_it(solved):
    by_units, rows = solved("dear-item-starved", "--overall-fill-rate", "95%")
    spend = np.array([0.05 * 5000, 0.04 * 4000, 4000 * 10])
    rates = [row["fill_rate"] for row in rows.values()]
    assert by_units["fill_rate_by_value"] == approx(np.average(rates, weights=spend))
    assert any("Fill rate weight" in message["text"] for message in by_units["messages"])
    assert "reorder point of 0 is meant" in rows["Motor"]["note"]
    by_value, rows = solved(
        "dear-item-starved", "--overall-fill-rate", "95%", "--fill-rate-weight", "value"
    )
    assert by_value["fill_rate_by_value"] >= 0.95 and rows["Motor"]["fill_rate"] > 0.94


def test_min_and_max_are_compared_and_packs_kept(solved):
    answer, rows = solved("min-max", *EACH)
    assert rows["Gasket"]["order_quantity"] % 12 == 0
    # Min 60 is nearly three SDs above the lead-time demand of 40.
    assert answer["comparison"]["current_fill_rate"] > 0.999
