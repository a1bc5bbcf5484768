import pytest

from qrcore.inputs.components import contents
from tests.workbook.results.cases import (
    outcome_of,
    records_in,
    sheet_of,
    table_under,
    values_in,
    words_of,
)
from workbook.results import tables


def test_replay_charts_each_policy_and_says_when_it_only_simulated():
    sheet = sheet_of("stockroom, replay", "Replay")
    policies = [row[0] for row in values_in(sheet, sheet.charts[0].source)[1:]]
    assert policies == ["Plan", "Textbook", "Current", "Moving average"]
    assert "first 24 periods of the history and scored on the last 12" in words_of(sheet)
    assert "the arithmetic, not the assumptions" in words_of(sheet_of("simulated replay", "Replay"))


def test_the_totals_by_value_and_by_speed_are_those_of_the_rows():
    sheet = sheet_of("stockroom, replay", "Replay")
    prices = contents(outcome_of("stockroom, replay").reading.components).columns["unit_price"]
    rows = [
        (row, price)
        for row, price in zip(records_in(sheet), prices, strict=True)
        if row["Plan units short"] is not None
    ]
    short, wanted = (
        sum(row[key] * price for row, price in rows)
        for key in ("Plan units short", "Demand scored")
    )
    service, stock = (records_in(sheet, chart.source) for chart in sheet.charts)
    assert service[0]["Delivered by value"] == pytest.approx(1 - short / wanted)
    ours, average = stock[0]["Average stock value"], stock[-1]["Average stock value"]
    assert ours == pytest.approx(sum(row["Plan stock value"] for row, _ in rows))
    assert f"the plan held {ours / average:.2f} times that" in words_of(sheet)
    speeds = table_under(sheet, "The plan, by how fast components sell")
    assert [row["Speed"] for row in speeds] == ["Slow", "Medium", "Fast"]
    assert sum(row["Components"] for row in speeds) == len(rows)
    assert sum(row["Average stock value"] for row in speeds) == pytest.approx(ours)


def test_the_sheet_names_a_row_with_its_location_and_the_file_keeps_them_apart():
    assert records_in(sheet_of("stores, replay", "Replay"))[1]["Component"] == "007 at South"
    row = tables.replay_table(outcome_of("stores, replay"))[2]
    assert (row[0], row[-1]) == ("007", "South")
