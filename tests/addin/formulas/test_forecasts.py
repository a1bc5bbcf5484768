"""QR_FORECAST, through xlwings' real dispatch."""

from datetime import UTC, datetime

import numpy as np
import pytest

import qrcore
from tests.harness.excel.contents import NOT_AVAILABLE
from tests.harness.windows import call

STEADY = (40.0,) * 18
MONTHS = tuple(datetime(2022 + month // 12, month % 12 + 1, 1, tzinfo=UTC) for month in range(36))
SEASON = np.tile([10.0] * 9 + [40.0, 80.0, 40.0], 3)
DEMAND = np.random.default_rng(3).poisson(np.outer([1, 2, 3, 5], SEASON)).astype(float)
TABLE = (("Item", *MONTHS), *((f"Part {n}", *row) for n, row in enumerate(DEMAND.tolist())))


def near(value):
    return pytest.approx(value, rel=0.01)


def test_the_answer_runs_the_way_the_history_does():
    assert call("QR_FORECAST", (STEADY,)) == near(40)
    assert call("QR_FORECAST", (STEADY,), 3.0) == near([40] * 3)
    down = (("Sales",), *zip(STEADY), (None,))
    assert call("QR_FORECAST", down, 2.0) == [near([40]), near([40])]


def test_blank_rows_stay_blank_and_blank_periods_at_the_end_are_not_zeros():
    blank = (None,) * 24
    rows = ((*STEADY, *blank[:6]), blank, (*[8.0] * 18, *blank[:6]), blank)
    assert call("QR_FORECAST", rows, 2.0) == [near([40, 40]), ["", ""], near([8, 8])]


@pytest.mark.parametrize(("first", "step"), [(2006, 1), (45292, 7)], ids=["years", "weeks"])
def test_periods_may_be_headed_by_plain_numbers(first, step):
    headings = ("Item", *(float(first + step * at) for at in range(len(STEADY))))
    assert call("QR_FORECAST", (headings, ("Bolt", *STEADY)))[1][:2] == ["Bolt", near(40)]


def test_it_is_the_forecast_of_the_plan_with_or_without_headings():
    components = qrcore.Components(history=DEMAND, unit_price=2, lead_time=1)
    plan = qrcore.solve(
        components,
        period="months",
        lead_time_unit="months",
        order_cost=20,
        holding_rate=0.2,
        fill_rate_target=0.95,
    )
    headings, *rows = call("QR_FORECAST", TABLE, 12.0)
    assert headings[:2] == ["Component", "Period +1"]
    assert [row[0] for row in rows] == [row[0] for row in TABLE[1:]]
    assert np.array([row[1:13] for row in rows]) == pytest.approx(plan.forecast[:, :12])
    bare = call("QR_FORECAST", tuple(row[1:] for row in TABLE[1:]), 12.0)
    assert np.array(bare) == pytest.approx(plan.forecast[:, :12])


@pytest.mark.parametrize(
    ("history", "periods", "words"),
    [
        (((*STEADY, NOT_AVAILABLE),), 1.0, "S1: The demand is #N/A"),
        ((("Bolt", *STEADY),), 1.0, 'A1: The demand is "Bolt"'),
        ((("Bolt", *STEADY), ("Nut", *STEADY)), 1.0, 'A1: The demand is "Bolt"'),
        (tuple(zip(MONTHS, DEMAND[0].tolist(), strict=True)), 1.0, "A1: The demand is"),
        ((*TABLE[:2], (*TABLE[2][:-1], NOT_AVAILABLE)), 1.0, "AK3"),
        ((("Item", "Unit price"), ("Bolt", 2.0)), 1.0, "no history"),
        (((None, None),), 1.0, "blank"),
        (None, 1.0, "blank"),
        ((STEADY,), 0.0, "periods"),
        ((STEADY,), 1.5, "whole number"),
        ((STEADY,), 1e12, "periods"),
        ((STEADY,), "three", "whole number"),
    ],
)
def test_bad_input_gets_one_line_and_no_number(history, periods, words):
    answer = call("QR_FORECAST", history, periods)
    assert answer.startswith("QR Solve: ")
    assert words in answer
