"""The Columns sheet is written, edited and read back."""

import pytest

from tests.workbook.reading.helpers import Read, read, sheet
from workbook.cells import Grid, is_results
from workbook.reading import NotReadError, columns_grid, is_columns_sheet, understand
from workbook.reading.columns.mappings import SETTING, Mappings
from workbook.reading.columns.sheet import CHOICE_COLUMN, CHOICES, HEADER_ROW
from workbook.reading.messages.log import Log

ITEMS = "SKU|Price|EK|WBZ\na|9|4|2"


def account(*grids):
    try:
        return Read(*grids).reading.account
    except NotReadError as refusal:
        return refusal.account


def edited(found, **choices):
    """The sheet, with a choice made in the row of each column letter."""
    rows = [[*row] for row in columns_grid(found).rows]
    for row in rows[HEADER_ROW + 1 :]:
        row[CHOICE_COLUMN] = choices.get(row[1], row[CHOICE_COLUMN])
    return Grid("Columns", rows)


def test_it_lists_their_columns_with_our_reading():
    grid = columns_grid(account("SKU|Price|Colour|Jan-24|Feb-24\na|9|red|1|2\nb|8|red|1|2"))
    assert is_results(grid) and is_columns_sheet(grid)
    assert [row[1:5] for row in grid.rows[HEADER_ROW + 1 :]][:3] == [
        ["A", "SKU", "a · b", "Component"],
        ["B", "Price", "9 · 8", "Unit price"],
        ["C", "Colour", "red", "Ignore"],
    ]
    assert (grid.rows[-1][1], grid.rows[-1][CHOICE_COLUMN]) == ("D:E", "History")


def test_every_choice_of_the_drop_down_is_understood():
    mappings, log = Mappings(), Log()
    for choice in CHOICES:
        mappings.add(choice, choice, "", SETTING, log)
    assert (log.messages, len(mappings.rules)) == ([], len(CHOICES))


def test_choices_are_obeyed_kept_and_can_be_taken_back():
    first = read(ITEMS, edited(account(ITEMS), C="Unit price", D="Lead time (weeks)"))
    again = read(ITEMS, edited(first.reading.account))
    for result in (first, again):
        assert (result["unit_price"], result["lead_time"]) == ([4], [2])
        assert result.settings.lead_time_unit == "weeks"
    assert read(ITEMS, edited(again.reading.account, C=None))["unit_price"] == [9]


def test_a_choice_follows_its_heading_and_its_sheet():
    choices = edited(account(ITEMS), C="Unit price")
    assert read("EK|SKU|WBZ|Price\n5|a|2|9", choices)["unit_price"] == [5]
    assert read(sheet(ITEMS, "Renamed"), choices)["unit_price"] == [4]


def test_a_choice_whose_heading_has_gone_is_dropped_with_a_warning():
    result = read("SKU|Price|Weight\na|9|4", edited(account(ITEMS), C="Unit price"))
    assert result["unit_price"] == [9]
    assert result.remark("warning", '"EK"').startswith("Columns!E8")


def test_our_old_reading_is_not_imposed_on_a_new_export():
    assert (
        "on_hand"
        not in read("SKU|Price|Stock\na|1|low", edited(account("SKU|Price|Stock\na|1|5"))).keys
    )


def test_a_choice_holds_on_its_own_sheet_only():
    items = sheet("SKU|Price|Qty\na|1|70", "Items")
    history = sheet("SKU|Date|Qty\na|2024-01|1\na|2024-02|2", "History")
    rows = [[*row] for row in columns_grid(account(items, history)).rows]
    rows[HEADER_ROW + 3][CHOICE_COLUMN] = "On hand"
    result = read(items, history, Grid("Columns", rows))
    assert (result["on_hand"], result.history) == ([70], [[1, 2]])


@pytest.mark.parametrize(("letter", "price"), [("B", 9), ("C", 4)])
def test_a_question_is_left_open_until_it_is_answered(letter, price):
    table = "SKU|Price|Price\na|9|4"
    assert [row.choice for row in account(table).columns] == ["Component", "", ""]
    choices = edited(account(table), **{letter: "Unit price"})
    assert read(table, choices)["unit_price"] == [price]
    moved = Read("SKU|Bin|Rack|Price|Price\na|1|2|9|4", choices)
    assert moved.remark("warning", "moved") and "could each be" in moved.error


def test_a_table_of_unknown_headings_is_listed_so_that_it_can_be_named():
    table = sheet("Teil|EK\na|4")
    with pytest.raises(NotReadError) as refusal:
        understand([table])
    choices = edited(refusal.value.account, A="Component", B="Unit price")
    assert read(table, choices)["unit_price"] == [4]


def test_a_choice_beats_a_setting_and_a_flag_beats_both():
    table = f"Column|WBZ=Unit price\n\n{ITEMS}"
    choices = edited(account(table), C="Unit price")
    assert read(table, choices)["unit_price"] == [4]
    assert read(table, choices, columns={"Price": "Unit price"})["unit_price"] == [9]


def test_a_run_of_periods_can_be_ignored():
    table = "SKU|Price|Annual demand|Jan-24|Feb-24\na|9|50|1|2"
    result = read(table, edited(account(table), **{"D:E": "Ignore"}))
    assert (result.history, result.said("warning")) == (None, [])
