"""Every name that a release made public is still there, and in its place.

surface-1.0.json was taken from that release's code. surface-1.1.json has what 1.1 added.
"""

import inspect
import json
import re
from functools import cache

import pytest

import qrcore
from addin import udfs
from addin.cli import main
from qrcore.inputs.schema import COLUMNS, SETTINGS
from tests.compatibility.record import FOLDER
from tests.workbook.made_up import SHOP_SETTINGS, grids, paper, shop
from workbook.results import tables
from workbook.results.document import document
from workbook.results.sheets import results_sheets
from workbook.run import run

RELEASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(FOLDER.glob("surface-*.json"))
}


@pytest.fixture(params=RELEASES)
def released(request):
    return RELEASES[request.param]


@cache
def outcomes(command):
    if command == "frontier":
        return [run(command, grids(paper()), budgets=[150_000])]
    rows = [[*row, 5 if at else "On hand"] for at, row in enumerate(shop(3, months=12))]
    from_history = run(command, grids(rows), overrides=SHOP_SETTINGS)
    if command in ("replay", "orders"):
        return [from_history]
    return [from_history, run(command, grids(paper()), overrides={"method": "paper"})]


def paths(value, before=""):
    """The keys at every depth, as in components.fill_rate."""
    if isinstance(value, list):
        return {path for each in value for path in paths(each, before)}
    items = value.items() if isinstance(value, dict) else ()
    return {path for key, each in items for path in (before + key, *paths(each, f"{before}{key}."))}


def helped(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        raise SystemExit(main([*arguments, "--help"]))
    assert stop.value.code == 0
    return set(re.findall(r"[\w-]+", capsys.readouterr().out))


def test_python(released):
    assert sorted(qrcore.__all__) == released["python"]
    assert [*inspect.signature(qrcore.solve).parameters] == released["solve"]
    assert [key for key in released["plan"] if not hasattr(outcomes("solve")[0].plan, key)] == []


def test_columns_and_settings(released):
    assert set(released["columns"]) <= {field.heading for field in COLUMNS.values()}
    choices = {field.heading: field.choices for field in SETTINGS.values()}
    for heading, offered in released["settings"].items():
        assert set(offered) <= set(choices[heading])


def test_commands_and_flags(released, capsys):
    for command in released["commands"]:
        words = helped(capsys, command)
        if command in released["json"]:
            assert set(released["flags"]) <= words


def test_formulas(released):
    for name, arguments in released["formulas"].items():
        assert [*inspect.signature(getattr(udfs, name)).parameters][: len(arguments)] == arguments


def test_json(released):
    for command, keys in released["json"].items():
        assert set(keys) - paths([*map(document, outcomes(command))]) == set()


def test_new_columns_and_figures_come_after_the_old():
    solved = outcomes("solve")[0]
    compare = next(sheet for sheet in results_sheets(solved) if sheet.name == "Compare")
    found = {
        "policy": tables.policy_table(solved)[0],
        "summary": [name for name, _ in tables.summary_table(solved)],
        "evaluation": tables.evaluation_table(solved)[0],
        "frontier": tables.frontier_table(*outcomes("frontier"))[0],
        "replay": tables.replay_table(*outcomes("replay"))[0],
        "orders": tables.orders_table(solved)[0],
        "compare": next(block.rows[0] for block in compare.blocks if block.style == "heading"),
    }
    for name, headings in found.items():
        kept = [each for release in RELEASES.values() for each in release["tables"].get(name, ())]
        assert kept and headings[: len(kept)] == kept
