"""Reports put totals, means and SDs beside the history. None may pass for something else."""

import pytest

from tests.workbook.reading.helpers import Read, read

PAST = [[4, 0, 7, 2], [10, 30, 20, 41]]
MONTHS = "Jan-24|Feb-24|Mar-24|Apr-24"


def report(heading, first, second, periods=MONTHS, is_before=False):
    extra = [heading, first, second]
    past = [periods, *("|".join(map(str, row)) for row in PAST)]
    starts = ["SKU|Price|Lead time (days)", "a|1|7", "b|2|14"]
    parts = (starts, extra, past) if is_before else (starts, past, extra)
    return "\n".join("|".join(map(str, row)) for row in zip(*parts, strict=True))


@pytest.mark.parametrize("is_before", [False, True])
@pytest.mark.parametrize("periods", [MONTHS, "M1|M2|M3|M4", "Jan|Feb|Mar|Apr"])
@pytest.mark.parametrize("heading", ["12M", "Usage 6M", "12 months", "Sales 3M|Sales 6M"])
def test_a_total_over_some_months_is_no_month(heading, periods, is_before):
    cells = "|".join(["99"] * len(heading.split("|")))
    assert read(report(heading, cells, cells, periods, is_before)).history == PAST


@pytest.mark.parametrize("is_before", [False, True])
@pytest.mark.parametrize("heading", ["M3", "Out", "Set"])
def test_what_only_looks_like_a_month_is_left_out_of_dated_ones(heading, is_before):
    assert read(report(heading, 99, 99, is_before=is_before)).history == PAST


def test_a_month_that_lacks_only_its_year_is_not_dropped():
    assert '"May" is not written like the other periods' in Read(report("May", 1, 1)).error


def test_an_sd_after_the_history_is_not_that_of_the_lead_time():
    assert "lead_time_sd" not in read(report("Std dev", 2.99, 13.3)).keys


def test_a_bare_sd_after_the_lead_time_is_pointed_out():
    result = read(report("Std dev", 2, 3, is_before=True))
    assert result["lead_time_sd"] == [2, 3]
    assert result.remark("warning", "taken as Lead time SD").startswith("Data!D1")
    assert read(report("Lead time SD", 2, 3, is_before=True)).said("warning") == []


@pytest.mark.parametrize(
    ("cells", "period", "summary"),
    [
        ((13, 101), None, "total"),
        ((13, 101), "months", "total"),
        ((3.25, 25.25), None, "mean"),
        ((3.3, 25.3), None, "mean"),
        ((3, 25), None, "mean"),
    ],
)
def test_a_demand_that_sums_up_the_history_gives_way_to_it(cells, period, summary):
    result = read(report("Usage", *cells), overrides={"period": period})
    assert result.history == PAST
    assert "demand" not in result.keys
    (use,) = [use for use in result.reading.columns if use.heading == "Usage"]
    assert use.taken_as is None
    assert f"the {summary} of the history" in use.remark


def test_any_other_demand_needs_its_unit_and_is_used():
    table = report("Usage", 4, 25)
    assert "unit of time for Demand" in Read(table).error
    result = read(table, overrides={"period": "months"})
    assert (result["demand"], result.said("warning")) == ([4, 25], [])


@pytest.mark.parametrize(
    ("heading", "cells", "doubt"),
    [
        ("Annual demand", (78, 606), "typically 2 times"),
        ("Demand (per year)", (3.25, 25.25), "typically 0.0833 times"),
        ("Monthly usage", (0, 25), "is 0 for 1 component"),
    ],
)
def test_a_demand_far_from_the_history_gets_a_warning(heading, cells, doubt):
    assert read(report(heading, *cells)).remark("warning", doubt).startswith("Data!H1")


def test_a_demand_near_the_history_gets_none():
    assert read(report("Annual demand", 45, 280)).said("warning") == []


def test_columns_of_zeros_give_way_to_the_history_and_the_settings():
    table = "SKU|Cost|Sales|Holding Cost|Shortage Cost|Jan-24|Feb-24\na|0|0|0|0|1|2\nb|0|0|0|0|3|4"
    result = read(table)
    assert (result.keys, len(result.said("warning"))) == ({"component"}, 1)


def test_prices_of_zero_stand_unless_something_replaces_them():
    table = "SKU|Price|Holding cost\na|0|1\nb|0|2"
    assert read(table)["unit_price"] == [0, 0]
    assert "unit_price" not in read(table, overrides={"unit_price": "3"}).keys
