"""The solved stockroom example of each format from 2 on opens whole, and keeps its structure.

A better forecast may change its figures. Its keys, sheets, headings and input may not change.
"""

import json

import openpyxl
import pytest

from tests.compatibility.record import solved, stockroom_of
from workbook.cells import FORMAT_VERSION

INPUT = ("Components", "Settings", "Demand history", "In stock", "Open orders", "Suppliers")


@pytest.fixture(scope="module", params=range(2, FORMAT_VERSION + 1))
def pairs(request, tmp_path_factory):
    """The JSON and the workbook, each as it was saved and as it is now."""
    saved, again = stockroom_of(request.param), tmp_path_factory.mktemp("again") / "again.xlsx"
    answer = json.loads(saved.with_suffix(".json").read_text(encoding="utf-8"))
    return (answer, solved(saved, "--out", again)), [*map(openpyxl.load_workbook, (saved, again))]


def kinds(value, path=""):
    """Each key's path with the type of its value, where that is not null."""
    if isinstance(value, dict):
        return {kind for key, each in value.items() for kind in kinds(each, f"{path}.{key}")}
    if isinstance(value, list):
        return {kind for each in value for kind in kinds(each, f"{path}[]")}
    return {path} if value is None else {path, (path, type(value))}


def headings(sheet):
    """The rows of headings, known by their dark fill."""
    rows = [[c.value for c in row if c.fill.fgColor.rgb == "FF1F3864"] for row in sheet.rows]
    return [row for row in rows if row]


def test_the_json_keeps_every_key_and_its_type(pairs):
    (old, new), _ = pairs
    assert kinds(old) - kinds(new) == set()
    for key in ("component", "location"):
        assert [row[key] for row in new["components"]] == [row[key] for row in old["components"]]


def test_the_plan_is_still_of_the_same_stock_room(pairs):
    (old, new), _ = pairs
    assert new["status"] == "optimal" and new["fill_rate_by_value"] >= 0.98
    assert new["purchase_cost"] == pytest.approx(old["purchase_cost"], rel=0.1)
    assert new["order_value"] > 0 and new["comparison"] is not None


def test_the_input_is_kept_cell_for_cell(pairs):
    _, (old, new) = pairs
    for name in INPUT:
        assert [*new[name].values] == [*old[name].values]
    for key, name in old.defined_names.items():
        assert new.defined_names[key].attr_text == name.attr_text


def test_the_results_keep_their_sheets_headings_and_places(pairs):
    _, (old, new) = pairs
    assert [name for name in new.sheetnames if name in old.sheetnames] == old.sheetnames
    for name in ("Orders", "Policy", "Forecast", "Compare", "Columns"):
        for before, after in zip(headings(old[name]), headings(new[name]), strict=True):
            assert after[: len(before)] == before
    for name in ("Policy", "Forecast", "Compare"):
        assert new[name].auto_filter.ref.split(":")[0] == old[name].auto_filter.ref.split(":")[0]
    for area in ("A9:A48", "A69:A75"):
        before, after = ([cell.value for (cell,) in book["Summary"][area]] for book in (old, new))
        assert after == before and all(before)
