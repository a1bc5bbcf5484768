"""format-1-history.xlsx, which release 1.0 wrote from `made_up.shop(8, months=24)`, opens whole.

It has a history from a second file, a current policy, and flags stored on Settings. Its plan is
not held to the old one, which took the review of stock to be monthly.
"""

import numpy as np
import openpyxl
import pytest

from qrcore.inputs.components import contents
from tests.compatibility.record import FOLDER, solved
from workbook.files import read_file
from workbook.run import run

WORKBOOK = FOLDER / "format-1-history.xlsx"
STORED_FLAGS = {
    "order_cost": 25,
    "holding_rate": 0.2,
    "overall_fill_rate": 0.95,
    "fill_rate_target": 0.8,
    "whole_units": True,
    "budget": 60_000,
}


def saved(sheet):
    """The names and the figures under a sheet's headings."""
    _, *rows = openpyxl.load_workbook(WORKBOOK)[sheet].values
    return [row[0] for row in rows], np.array([row[1:] for row in rows], dtype=float)


def test_every_cell_and_flag_is_read():
    outcome = run("solve", read_file(WORKBOOK))
    assert (outcome.status, outcome.count("warning")) == ("optimal", 0)
    (names, items), (_, history) = saved("Components"), saved("History")
    assert outcome.plan.component.tolist() == names and names[0] == "00123"
    given = contents(outcome.reading.components)
    assert given.history.demand.tolist() == history.tolist()
    for key, at in (("unit_price", 0), ("current_order_quantity", 2), ("current_reorder_point", 3)):
        assert given.columns[key].tolist() == items[:, at].tolist()
    assert {key: getattr(outcome.reading.settings, key) for key in STORED_FLAGS} == STORED_FLAGS
    assert outcome.comparison.compared.all()
    # Safety margin "no" was stored, and asks for the plain mean.
    assert outcome.plan.annual_demand == pytest.approx(12 * history.mean(axis=1))
    assert outcome.plan.lead_time_demand == pytest.approx(items[:, 1] * history.mean(axis=1))


def test_solving_it_again_keeps_its_sheets_and_its_places(tmp_path):
    answer = solved(WORKBOOK, "--out", tmp_path / "again.xlsx")
    assert solved(tmp_path / "again.xlsx")["components"] == answer["components"]
    old, new = map(openpyxl.load_workbook, (WORKBOOK, tmp_path / "again.xlsx"))
    assert set(old.sheetnames) <= set(new.sheetnames)
    for name in ("Components", "History"):
        assert [*new[name].values] == [*old[name].values]
    for name, area in (("Summary", "A9:A48"), ("Summary", "A62:A68"), ("Compare", "A6:J6")):
        before, after = ([c.value for row in book[name][area] for c in row] for book in (old, new))
        assert after == before and all(before)
    for key, name in old.defined_names.items():
        assert new.defined_names[key].attr_text == name.attr_text
