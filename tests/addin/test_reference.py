"""The manual against the product."""

import json
import re

import pytest

from docs.scripts.reference import PAGE, renewed
from tests.workbook.made_up import SHOP_SETTINGS, grids, paper, shop
from workbook.results.document import as_json
from workbook.results.tables import policy_table
from workbook.run import run

REFERENCE = PAGE.read_text(encoding="utf-8")
RESULTS = PAGE.with_name("results.md").read_text(encoding="utf-8")


def keys_in(value):
    if isinstance(value, list):
        return set().union(*map(keys_in, value))
    return {*value, *keys_in([*value.values()])} if isinstance(value, dict) else set()


def test_the_generated_tables_are_current():
    assert renewed(REFERENCE) == REFERENCE, "Run: python -m docs.scripts.reference"


def test_the_python_example_prints_what_it_says(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", REFERENCE, re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out == code.rpartition("# ")[2]


@pytest.mark.parametrize(
    ("command", "rows", "flags"),
    [
        ("solve", paper(), {"method": "paper"}),
        ("solve", shop(3), SHOP_SETTINGS),
        ("replay", shop(3), SHOP_SETTINGS),
        ("frontier", paper(), {}),
    ],
)
def test_every_key_of_the_json_is_described(command, rows, flags):
    answer = json.loads(as_json(run(command, grids(rows), overrides=flags)))
    if command == "solve":
        answer["components"] = []  # described as the columns of Policy
    assert {key for key in keys_in(answer) if f"`{key}`" not in REFERENCE} == set()


def test_every_column_of_policy_is_described_and_is_a_key_of_the_json():
    outcome = run("solve", grids(paper()))
    headings = policy_table(outcome)[0]
    assert [heading for heading in headings if heading not in RESULTS] == []
    keys = [re.sub("[ -]", "_", heading.lower()) for heading in headings]
    assert keys == [*json.loads(as_json(outcome))["components"][0]]
