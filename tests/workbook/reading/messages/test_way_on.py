"""A refusal gives one message for each cause, and the settings that make the next run succeed."""

import pytest

from tests.workbook.reading.helpers import sheet
from tests.workbook.reading.messages.runs import COSTS, advice, case, check, followed
from workbook.reading import cells_to_fill

FLAGS = COSTS | {"lead_time": "14 days"}
PLAIN = "SKU|Price|Weekly demand|Weekly demand SD\n"


@pytest.mark.parametrize("name", ["no-sd", "no-price", "bad-hints", "two-prices", "skip-bad-rows"])
def test_the_second_run_succeeds_with_no_flags_but_those_advised(name):
    assert followed(case(name)).errors == []


@pytest.mark.parametrize(
    ("name", "setting", "key"),
    [
        ("no-sd", "Demand variability", "demand_variability"),
        ("no-price", "Unit price", "unit_price"),
    ],
)
def test_a_missing_figure_names_its_setting(name, setting, key):
    outcome = check(case(name), **FLAGS)
    (error,) = outcome.errors
    assert f"setting {setting}" in error.text or f"set {setting}" in error.text
    assert [*advice(outcome)] == [key]


def test_bad_rows_are_skipped_where_the_others_need_no_sd():
    outcome = check(case("skip-bad-rows"), **FLAGS, distribution="poisson", skip_bad_rows="yes")
    assert outcome.problem.inventory.active.tolist() == [True, True, False]


def test_a_ledger_with_no_component_is_told_the_real_cause():
    outcome = check(case("long-no-component"), **COSTS)
    (error,) = outcome.errors
    assert "component" in error.text.lower()
    assert not any("Pack size" in message.text for message in outcome.messages)


def test_missing_units_are_advised_together():
    outcome = check("SKU|Price|Demand|Demand SD|Lead time\na|1|5|2|3", **COSTS)
    assert advice(outcome).keys() == {"period", "lead_time_unit"}


def test_a_column_that_resembles_a_missing_one_is_advised_before_a_setting():
    outcome = check("SKU|Price|Weekly demand|Weekly demand SD|Leed time (days)\na|1|5|2|3", **COSTS)
    assert advice(outcome) == {"column": "Leed time (days)=Lead time"}
    assert outcome.count("warning") == 0


def test_one_price_is_not_advised_for_the_rows_that_lack_theirs():
    assert advice(check(f"{PLAIN}a|1|5|2\nb||5|2", **FLAGS)) == {"skip_bad_rows": "yes"}


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        (f"{PLAIN}a|1|5|2", {"order_cost": "twenty"}),
        ("SKU|Price|01/01/2024|01/02/2024|01/03/2024\na|1|5|6|7", {}),
        (PLAIN + "\n".join(f"{name}|1|5|2" for name in "abc" * 40), {}),
    ],
    ids=["refused setting", "unclear dates", "repeated names"],
)
def test_one_cause_gives_one_error(table, flags):
    assert len(check(table, **FLAGS | flags).errors) == 1


def test_a_refusal_before_any_value_is_read_asks_for_all_that_comes_after():
    table = f"Order cost|5\n\n{PLAIN}a|1|5|2"
    grids = [sheet(table, "North"), sheet(table, "South")]
    assert advice(check(grids)).keys() == {"sheet", "holding_rate", "fill_rate_target", "lead_time"}


def test_a_mapping_comes_with_the_unit_that_it_would_lack():
    grids = [sheet("SKU|Price|Branch usage|Quoted lead time\na|1|5|2")]
    assert advice(check(grids, **COSTS)).keys() >= {
        "column",
        "lead_time_unit",
        "demand_variability",
    }
    assert followed(grids).errors == []


def test_a_history_is_advised_where_no_column_could_be_the_demand():
    assert advice(check("SKU|Cost|Weight|Category ID\na|1|5|2", **FLAGS)).keys() == {"history"}
    assert advice(check("SKU|Cost|Absatz\na|1|5", **FLAGS)).keys() == {
        "column",
        "demand_variability",
    }


def test_in_a_workbook_the_way_on_names_the_cells():
    grids = [sheet(f"{PLAIN}a|1|5|2"), sheet("Holding rate|0.2\nOrder cost|", "Settings")]
    assert cells_to_fill(check(grids, lead_time="1 week").messages) == [
        "In Settings!B2, enter the Order cost: your own value, such as 20.",
        'On a sheet named Settings, write "Fill rate target" and beside it your own value, '
        "such as 95%.",
    ]


def test_of_two_orders_of_day_and_month_the_shorter_history_is_advised():
    rows = "\n".join(f"a|10/{day:02}/2026|1|5" for day in (2, 3, 9, 12))
    assert advice(check(f"SKU|Date|Qty|Cost\n{rows}", **FLAGS)) == {"date_order": "month first"}


def test_two_columns_that_mark_the_same_rows_are_one_question():
    rows = "a|2024-01|Shipped|Shipped|4|5\na|2024-02|Void|Void|9|5\na|2024-02|Open|Open|4|5"
    outcome = check(f"SKU|Month|Order state|Line state|Qty|Cost\n{rows}", **FLAGS)
    assert (len(outcome.errors), advice(outcome)) == (1, {"keep_rows": "Order state=Shipped, Open"})
