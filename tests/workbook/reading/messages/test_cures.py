"""In Excel a cure names a setting, and on the command line a flag too."""

import pytest

from qrcore.errors import InputError
from tests.workbook.reading.helpers import Read, csv, sheet

ITEMS = "SKU|Price|Demand\na|1|2"
CASES = {
    "--column": [sheet("Teil|EK\na|1")],
    "--sheet": [sheet(ITEMS, "North"), sheet(ITEMS, "South")],
    "--decimal-mark": [csv("SKU;Price\na;1,234")],
    "--date-order": [sheet("SKU|Price\na|1"), sheet(
        "SKU|Date|Qty\na|01/02/2024|1\na|03/09/2024|1\na|04/11/2024|1", "History"
    )],
}  # fmt: skip


def error(grids, **options):
    try:
        return Read(*grids, **options).error
    except InputError as refusal:
        return str(refusal)


@pytest.mark.parametrize("flag", CASES)
def test_flags_are_mentioned_only_outside_excel(flag):
    assert flag in error(CASES[flag])
    in_excel = error(CASES[flag], in_excel=True)
    assert "--" not in in_excel
    assert flag[2:].replace("-", " ").capitalize() in in_excel


def test_a_formulas_argument_is_not_called_a_flag():
    assert error([ITEMS], overrides={"budget": "x"}, in_excel=True).startswith('Budget is "x"')


@pytest.mark.parametrize("cells", ["100|200", "100\n200", "Money|100"])
def test_a_range_of_settings_must_name_one(cells):
    assert error([ITEMS], settings=sheet(cells, "Range")).startswith("Range!A1: This range has")
