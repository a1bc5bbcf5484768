"""A check of a table or a case, and the second run that follows its refusal's advice."""

from pathlib import Path

from tests.workbook.reading.helpers import sheet
from workbook.files import read_file
from workbook.reading import remedies
from workbook.run import run

COSTS = {"order_cost": "20", "holding_rate": "20%", "fill_rate_target": "95%"}
_CASES = Path(__file__).parents[3] / "cases" / "faults"


def case(name):
    (path,) = _CASES.glob(f"*/{name}.*")
    return read_file(path)


def check(grids, columns=None, **overrides):
    grids = [sheet(grids)] if isinstance(grids, str) else grids
    return run("check", grids, overrides=overrides, columns=columns)


def advice(outcome):
    return {remedy.key: remedy.value for remedy in remedies(outcome.messages)}


def followed(grids, **overrides):
    """The outcome of adding to a refused run the flags that it ends with."""
    found = remedies(check(grids, **overrides).messages)
    assert found
    columns = dict(r.value.rsplit("=", 1) for r in found if r.key == "column")
    return check(grids, columns, **overrides | {r.key: r.value for r in found if r.key != "column"})
