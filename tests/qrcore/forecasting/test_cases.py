"""The histories in tests/cases/faults/plans, read as the command line reads them."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from qrcore.analysis.outlook import outlook
from qrcore.api import prepare, solve_problem
from qrcore.inputs.components import contents, with_history
from tests.qrcore.forecasting.histories import said
from workbook.files import read_file
from workbook.reading import understand

CASES = Path(__file__).parents[2] / "cases" / "faults" / "plans"
FLAGS = {"order_cost": 20, "holding_rate": 0.2, "whole_units": True, "fill_rate_target": 0.95}


def problem(case, change=None, path=None, **flags):
    reading = understand(read_file(path or CASES / f"{case}.csv"), overrides=FLAGS | flags)
    components = reading.components
    if change:
        components = with_history(components, change(contents(components).history))
    return prepare(components, reading.settings)


def plan(case, change=None, **flags):
    return solve_problem(problem(case, change, **flags))


def plan_without(row, case, tmp_path):
    lines = (CASES / f"{case}.csv").read_text(encoding="utf-8").splitlines()
    del lines[1 + row]
    (tmp_path / "fewer.csv").write_text("\n".join(lines), encoding="utf-8")
    return plan(case, path=tmp_path / "fewer.csv")


def test_the_reorder_point_rises_with_the_target():
    targets = (0.9, 0.95, 0.99, 0.999)
    r = [plan("higher-target-less-stock", fill_rate_target=t).reorder_point[0] for t in targets]
    assert (np.diff(r) > 0).all()


def test_a_growing_neighbour_leaves_a_steady_item_alone(tmp_path):
    alone = plan_without(1, "neighbour-grows", tmp_path)
    assert plan("neighbour-grows").reorder_point[0] == approx(alone.reorder_point[0], rel=0.15)


@pytest.mark.parametrize(
    ("case", "words"),
    [("one-off-order", "3,107 in 2025-09"), ("order-returned", "2,902 in 2025-10")],
)
def test_one_large_order_moves_neither_its_item_nor_the_others(case, words, tmp_path):
    whole, others = plan(case), plan_without(0, case, tmp_path)
    assert words in whole.note[0]
    assert whole.reorder_point[0] <= 2 * np.median(others.reorder_point)
    assert whole.annual_demand[0] == approx(1200, rel=0.1)
    assert whole.reorder_point[1:].sum() == approx(others.reorder_point.sum(), rel=0.05)
    stock = whole.average_stock_value[1:].sum()
    assert stock == approx(others.average_stock_value.sum(), rel=0.05)


def test_the_time_before_a_launch_is_not_demand():
    new = plan("new-item")
    assert new.annual_demand[0] == approx(1200, rel=0.1) and "2025-09" in new.note[0]


def test_the_old_model_is_not_ordered_and_the_new_one_is():
    both = plan("dead-and-new")
    assert both.order_quantity[0] == 0 and not said(both, "stopped selling")
    assert both.annual_demand[1] == approx(2400, rel=0.05) and both.reorder_point[1] > 150


def test_a_stock_out_is_flagged_and_once_marked_is_planned_like_its_twin():
    def marked(history):
        in_stock = np.ones(history.demand.shape, dtype=bool)
        in_stock[0, 19:23] = False
        return replace(history, in_stock=in_stock)

    guessed, known = plan("stocked-out"), plan("stocked-out", marked)
    assert said(guessed, "stock-out") == ["warning"] and "2025-08 to 2025-11" in guessed.note[0]
    assert "Out of stock" in known.note[0] and not said(known, "stock-out")
    for each in (guessed, known):
        assert each.annual_demand[0] == approx(each.annual_demand[1], rel=0.05)
        assert each.reorder_point[0] == approx(each.reorder_point[1], rel=0.1)


def test_the_reorder_point_rises_before_the_peak_and_falls_after_it():
    october, december, february = (
        plan("december-peak", today=date(*day))
        for day in ((2024, 10, 7), (2024, 12, 2), (2025, 2, 3))
    )
    # Two weeks take 200 out of season, and 1,000 in December.
    assert (december.reorder_point > 800).all()
    assert (october.reorder_point < 350).all() and (february.reorder_point < 350).all()
    assert said(october, "more than a fifth") and not said(february, "more than a fifth")


def test_the_coming_reorder_points_show_the_next_peak():
    stated = problem("december-peak")
    ahead = outlook(stated, solve_problem(stated))
    assert (ahead.reorder_point[49] > 3 * ahead.reorder_point[20]).all()


def test_growth_and_decline_are_carried_on():
    riser, sinker = plan("growth").annual_demand[:2]
    assert riser > 3000 and 0 < sinker < 600


def test_a_forecast_column_replaces_the_mean():
    assert plan("own-forecast").annual_demand[0] == approx(2400)
