from datetime import date

import pytest

from tests.workbook.reading.helpers import Read, csv, read, sheet
from tests.workbook.reading.messages.runs import case
from workbook.cells import CellError, Grid
from workbook.reading.messages.log import Log
from workbook.reading.settings import sources
from workbook.reading.settings.parse import from_overrides

TABLE = "SKU|Price|Annual demand\na|1|2"


@pytest.mark.parametrize(
    "text",
    [
        f"Budget|5000\n{TABLE}",
        f"BUDGET (€):|€ 5,000\n\n{TABLE}",
        f"Budget: 5000\n{TABLE}",
        f"|Budget|W|5000\n\n{TABLE}",
        f"Plant|North||Budget|5000\n\n{TABLE}",
        f"{TABLE}\n\nBudget|5000",
        "SKU|Price|Annual demand||Budget|5000\na|1|2",
    ],
)
def test_a_setting_round_the_table(text):
    result = read(text)
    assert (result.settings.budget, result["component"]) == (5000, ["a"])


def test_many_settings_do_not_make_the_table_run_across():
    above = "Order cost|5\nHolding rate|20%\nShortage cost|3\nLead time|2\nDistribution|normal"
    result = read(f"{above}\n{TABLE}")
    assert (result["annual_demand"], result.settings.holding_rate) == ([2], 0.2)


def test_which_source_wins():
    grids = [f"Budget|1\nOrder cost|1\nSpace limit|1\nTolerance|1\nShortage cost|1\n{TABLE}"]
    grids += [sheet("Order cost|3\nSpace limit|3\nTolerance|3\nBudget|", "QR Settings")]
    grids += [sheet("Shortage cost|2\nOrder cost|2", "Settings")]
    given = sheet("Space limit|4\nTolerance|4", "Range")
    s = read(*grids, settings=given, overrides={"tolerance": "5", "budget": None}).settings
    assert (s.budget, s.shortage_cost, s.order_cost, s.space_limit, s.tolerance) == (1, 2, 3, 4, 5)


def test_a_range_of_settings_may_run_across():
    settings = read(TABLE, settings=sheet("Budget|Confidence\n900|0.9")).settings
    assert (settings.budget, settings.confidence) == (900, 0.9)


@pytest.mark.parametrize(
    ("key", "cell", "value"),
    [
        ("budget", "150,000", 150_000), ("budget", "1.5e5", 150_000), ("budget", "12,500", 12_500),
        ("confidence", "90.31%", 0.9031), ("confidence", "95", 0.95), ("confidence", 0.9, 0.9),
        ("holding_rate", "20", 0.2), ("min_safety_factor", "1.645", 1.645),
        ("order_cost", "12,5", 12.5), ("whole_units", "Y", True), ("whole_units", False, False),
        ("whole_units", 1.0, True), ("period", "Weekly", "weeks"), ("method", " Paper", "paper"),
    ],
)  # fmt: skip
def test_flags_as_people_type_them(key, cell, value):
    result = read(TABLE, overrides={key: cell})
    assert getattr(result.settings, key) == value
    assert result.reading.given_settings == {key: value}


def test_a_flag_can_lift_the_files_budget():
    assert read(f"Budget|5\n{TABLE}", overrides={"budget": "none"}).settings.budget is None


@pytest.mark.parametrize(
    ("key", "cell"),
    [
        ("budget", "lots"), ("budget", "-1"), ("budget", "5%"), ("budget", "150.000"),
        ("budget", CellError("#N/A")), ("confidence", "1.5"), ("method", "fastest"),
        ("whole_units", "maybe"), ("period", "quarters"), ("date_order", "sideways"),
    ],
)  # fmt: skip
def test_a_bad_setting_is_reported_where_it_was_given(key, cell):
    assert Read(TABLE, overrides={key: cell}).error.startswith(f"--{key.replace('_', '-')}: ")
    in_file = Grid("Settings", [["Title"], [key, cell]])
    assert Read(TABLE, in_file).error.startswith("Settings!B2: ")


def test_a_misspelt_setting_stops_the_run():
    assert 'Did you mean "Budget"?' in Read(f"Budgte|5000\n{TABLE}").error
    assert 'Did you mean "Budget"?' in Read(TABLE, sheet("Budgte|5000", "Settings")).error


def test_a_setting_given_twice():
    assert "Clear one of them" in Read(f"Budget|1\nBudget|2\n{TABLE}").error


def test_a_budget_split_by_its_own_comma_is_an_error():
    result = Read(csv("Budget,150,000\nSKU,Price\na,1"))
    assert result.error.startswith("data.csv!B1") and "quotation marks" in result.error


def test_settings_follow_the_tables_decimal_mark():
    assert read(csv("Budget;150.000\nSKU;Price\na;1,5")).settings.budget == 150_000


def test_a_budget_on_some_other_sheet_is_pointed_out():
    result = read(TABLE, sheet("Notes\nBudget|5000", "Front"))
    assert result.settings.budget is None
    assert result.remark("warning", "Budget").startswith("Front!B2")


@pytest.mark.parametrize(
    "above",
    [
        "Order cost|5|Holding rate|0.2|Shortage cost|3|Lead time|2",
        "Order cost|Holding rate|Shortage cost|Lead time\n5|0.2|3|2",
    ],
)
def test_settings_along_a_row_are_not_the_header(above):
    result = read(f"{above}\n\n{TABLE}")
    assert (result["component"], result.settings.shortage_cost) == (["a"], 3)


def test_a_setting_written_as_a_column_is_pointed_out():
    assert "is a setting" in read("SKU|Price|Budget\na|1|900").said("warning")[0]


def test_components_may_be_named_like_settings():
    assert read("SKU|Price\nSheet|1\nColumn|2\nPeriod|3")["unit_price"] == [1, 2, 3]


@pytest.mark.parametrize("cell", ["2026-03-02", "2 March 2026", date(2026, 3, 2), 46083.0])
def test_today_is_a_date(cell):
    assert read("SKU|Price\na|1", overrides={"today": cell}).settings.today == date(2026, 3, 2)


def test_an_unclear_today_is_refused_or_settled_by_the_date_order():
    table, overrides = "SKU|Price\na|1", {"today": "02/03/2026"}
    assert "2026-02-03 or 2026-03-02" in Read(table, overrides=overrides).error
    settled = read(table, overrides=overrides | {"date_order": "day first"})
    assert settled.settings.today == date(2026, 3, 2)
    assert "Enter a date" in Read(table, overrides={"today": "soon"}).error


@pytest.mark.parametrize("above", ["Forecast|Q3", "Cost|500", "Lost sales|12%", "Today|sunny"])
def test_a_caption_above_the_table_is_no_setting(above):
    assert read(f"{above}\n\nSKU|Price\na|1").settings == read("SKU|Price\na|1").settings


def test_the_settings_for_missing_figures():
    found = read("Unit price|3\nDemand variability|40%\n\nSKU|Annual demand\na|1").settings
    assert (found.unit_price, found.demand_variability) == (3, 0.4)


def test_another_systems_parameters_are_passed_over():
    result = read(*case("foreign-parameters"))
    assert result.remark("warning", "passed over").startswith("parameter!A2")
    assert result["lead_time"] == [30]


def test_among_foreign_parameters_ours_are_used_and_slips_refused():
    theirs = "solver|fast\nplan.type|1\ncalendar|iso\nMethod|FIFO\n"
    items = sheet("SKU|Price\na|1")
    assert read(items, sheet(f"{theirs}Budget|500", "Parameters")).settings.budget == 500
    assert '"Budget"' in Read(items, sheet(f"{theirs}Budgt|500", "Parameters")).error


def test_keep_rows_may_be_repeated_in_every_place():
    grids = [
        sheet("Keep rows|A=1\n\nSKU|Price\na|1"),
        sheet("Keep rows|B=2\nKeep rows|C=3", "Settings"),
    ]
    flags = from_overrides({"keep_rows": "D=4\nE=5, 6"}, Log())
    written = sources.layered([*sources.on_sheets(grids[1:], Log()), flags], Log())
    found = [entry.cell for entry in sources.keep_rows_from(grids, written)]
    assert found == ["A=1", "B=2", "C=3", "D=4", "E=5, 6"]


def test_a_high_holding_rate_is_handed_on_as_it_was_written():
    flags = {"holding_rate": "20% per week"}
    given = read("SKU|Price\na|1", overrides=flags).reading.given_settings
    assert read("SKU|Price\na|1", overrides=given).settings.holding_rate == pytest.approx(
        0.2 * 365 / 7
    )
