"""The formulas behind the chart are calculated by LibreOffice, after another item is picked."""

import subprocess

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.harness.calc import load_uno
from tests.workbook.results.cases import values_in
from workbook.results.forecast_chart import Curves, picked_chart
from workbook.results.layout import Sheet
from workbook.writing.xlsx import Page, write_workbook


def charted(labels, history, forecast):
    history, forecast = np.array(history, dtype=float).T, np.array(forecast, dtype=float).T
    past, coming = ([str(k) for k in range(len(each))] for each in (history, forecast))
    curves = Curves(labels, past, coming, history, forecast, forecast / 2, forecast * 2, 0.8)
    blocks, chart, drop_down, hidden = picked_chart(curves, 0, 0, 8, 8)
    return Sheet(
        "Data", blocks, [], charts=[chart], drop_downs=[drop_down], hidden_columns=[hidden]
    )


@settings(max_examples=40)
@given(st.lists(st.floats(-1e12, 1e12), min_size=1, max_size=9))
def test_points_are_right_to_four_digits_of_the_largest(history):
    sheet = charted(["A"], [history], [[0]])
    drawn = [cell.value for cell in values_in(sheet, sheet.charts[0].source)[1][1:-1]]
    assert drawn == pytest.approx(history, abs=1e-4 * max(map(abs, history)) + 1e-9)


def test_picking_an_item_draws_that_item(tmp_path):
    load_uno()
    labels = ["M8 bolt", "m*", "M*", "00123"]
    history = [[1, 2, 3], [4, 5, 6], [2500, np.nan, -40], [7, 8, 9]]
    sheet = charted(labels, history, [[1, 1], [2, 2], [3000, 0.5], [4, 4]])
    with (tmp_path / "book.xlsx").open("wb") as file:
        write_workbook(file, [Page(sheet)])
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    (drop_down,) = book.active.data_validations.dataValidation
    assert [cell.value for (cell,) in book.active[drop_down.formula1]] == labels
    book.active[str(drop_down.sqref)] = "M*"
    book.save(tmp_path / "book.xlsx")  # which drops the stored results

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out"]
    subprocess.run(["soffice", profile, *convert, tmp_path / "book.xlsx"], check=True, timeout=300)
    calculated = openpyxl.load_workbook(tmp_path / "out" / "book.xlsx", data_only=True).active
    _, past, forecast, _, high = (
        [cell.value for cell in row] for row in calculated[sheet.charts[0].source.address]
    )
    assert past == pytest.approx(["History", 2500, "#N/A", -40, None, None])
    assert forecast == pytest.approx(["Forecast", None, None, None, 3000, 0.5])
    assert high[-2:] == pytest.approx([6000, 1])
