"""What earlier versions wrote must still solve, to the same answers, in the same places.

A later version may add keys, columns and figures. It may not move, rename or drop any.
"""

import json

import openpyxl
import pytest

from tests.compatibility.record import FOLDER, solved
from tests.workbook.made_up import OPTIMAL_COST
from workbook.cells import FORMAT_VERSION

pytestmark = pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))


def assert_contains(found, expected, path="the answer"):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert key in found, f"{path} has lost {key}"
            assert_contains(found[key], value, key)
    elif isinstance(expected, list):
        assert len(found) == len(expected), path
        for one, other in zip(found, expected, strict=True):
            assert_contains(one, other, path)
    elif isinstance(expected, int | float):
        assert found == pytest.approx(expected, rel=1e-4, abs=1e-6), path
    else:
        assert found == expected, path


@pytest.mark.parametrize("method", ["optimal", "paper"])
def test_the_saved_workbook_gives_the_saved_json(version, method):
    saved = json.loads((FOLDER / f"format-{version}.json").read_text(encoding="utf-8"))
    assert saved["optimal"]["total_cost"] == pytest.approx(OPTIMAL_COST, abs=0.01)
    expected = {key: value for key, value in saved[method].items() if key != "messages"}
    assert_contains(solved(FOLDER / f"format-{version}.xlsx", "--method", method), expected)


def test_cells_that_formulas_may_point_at_have_not_moved(version, tmp_path):
    solved(FOLDER / f"format-{version}.xlsx", "--out", tmp_path / "again.xlsx")
    old = openpyxl.load_workbook(FOLDER / f"format-{version}.xlsx")
    new = openpyxl.load_workbook(tmp_path / "again.xlsx")
    assert set(old.sheetnames) <= set(new.sheetnames)
    figures = ["A9:B48", *(["A69:B75"] if version > 1 else [])]
    for name, area in (
        *(("Summary", each) for each in figures),
        ("Policy", old["Policy"].auto_filter.ref),
    ):
        values = [[[cell.value for cell in row] for row in book[name][area]] for book in (new, old)]
        assert_contains(*values, name)
    for key, name in old.defined_names.items():
        assert new.defined_names[key].attr_text == name.attr_text
