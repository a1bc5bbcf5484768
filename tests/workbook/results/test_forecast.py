import numpy as np

from tests.workbook.made_up import SHOP_SETTINGS, grids
from tests.workbook.results.cases import (
    cells_of,
    outcome_of,
    records_in,
    sheet_in,
    sheet_of,
    values_in,
    words_of,
)
from workbook.results import forecast
from workbook.run import run

MONTHS = [f"{2021 + at // 12}-{at % 12 + 1:02}" for at in range(45)]  # to September
SETTINGS = SHOP_SETTINGS | {"lead_time": "1 month"}


def solved(**histories):
    rows = [[name, 10, *history] for name, history in histories.items()]
    return run("solve", grids([["Component", "Unit price", *MONTHS], *rows]), overrides=SETTINGS)


def noisy(means, seed):
    return np.random.default_rng(seed).poisson(means).tolist()


def test_the_table_has_the_forecast_of_the_json_under_each_coming_month():
    rows, plan = records_in(sheet_of("stockroom", "Forecast")), outcome_of("stockroom").plan
    months = [f"{2026 + at // 12}-{at % 12 + 1:02}" for at in range(9, 21)]
    for row, component in zip(rows, plan.components, strict=True):
        assert [row[f"Demand {month}"] for month in months] == component["forecast"]
        assert row["Reorder point 2026-10"] == row["Reorder point today"] == component["minimum"]


def test_a_peak_ahead_is_named_and_ends_the_time_for_which_the_plan_holds():
    peak = [900 if month.endswith("12") else 100 for month in MONTHS]
    outcome = solved(Candles=noisy(peak, 1), Soap=noisy([100] * len(MONTHS), 2))
    candles, soap = records_in(sheet_in(outcome, "Forecast"))
    assert candles["Should move to"] == candles["Reorder point 2024-12"]
    assert candles["Should move to"] > 3 * candles["Reorder point today"]
    assert soap["Should move to"] is None
    assert candles["Past error"] < candles["Moving average's error"]
    for name in ("Summary", "Forecast"):
        words = words_of(sheet_in(outcome, name))
        assert "The plan holds for 2 months, until 2024-12-01" in words
        assert "the reorder point of 1 component should move by more than a fifth" in words


def test_level_demand_needs_no_new_plan():
    words = words_of(sheet_in(solved(Soap=noisy([100] * len(MONTHS), 2)), "Summary"))
    assert "the plan holds for the next 12 months" in words and "should move" not in words


def test_a_large_table_lists_fewer_periods_and_says_so(monkeypatch):
    monkeypatch.setattr(forecast, "_FEWEST_LISTED", 4)
    monkeypatch.setattr(forecast, "_MOST_FIGURES", 10)
    sheet = sheet_of("shop", "Forecast")
    assert sum(heading.startswith("Demand") for heading in records_in(sheet)[0]) == 4
    assert any("first 4 of 12 periods" in str(cell) for cell in cells_of(sheet).values())
    assert values_in(sheet, sheet.charts[0].source)[0][-1] == "2025-12"


def test_six_periods_promise_no_year_and_the_chart_starts_on_a_row_that_has_them():
    rows = [
        ["Component", "Unit price", "Demand", "Demand SD", *MONTHS[:6]],
        ["Typed", 10, 500, 50],
        ["Soap", 10, None, None, *noisy([100] * 6, 3)],
    ]
    sheet = sheet_in(
        run("solve", grids(rows), overrides=SETTINGS | {"period": "months"}), "Forecast"
    )
    assert "holds while demand stays as in these 6 months" in words_of(sheet)
    assert values_in(sheet, sheet.drop_downs[0].cells) == [["Soap"]]
