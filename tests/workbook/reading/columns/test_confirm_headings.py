"""Columns whose headings are also used for other things, and so must not stop a run."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qrcore.inputs.schema import STATUSES
from tests.workbook.reading.helpers import Read, read, sheet
from tests.workbook.reading.messages.runs import case
from workbook.cells import TEMPLATE_MARK, CellError, Grid


def with_column(heading, *cells):
    rows = [[f"P{at}", 2.0, 14.0, cell] for at, cell in enumerate(cells)]
    return Grid("Data", [["SKU", "Price", "Lead time (days)", heading], *rows])


def discontinued(result):
    return [code == STATUSES.index("discontinued") for code in result["status"]]


@pytest.mark.parametrize(
    ("heading", "live", "ended"),
    [
        ("Status", "Active", "Discontinued"),
        ("Item status", "10 - Released", "90 - Obsolete"),
        ("Lifecycle", "New", "End of life"),
        ("Status", "active", "Superseded by X12"),
        ("Status", None, "Not active"),
        ("Discontinued", 0.0, 1.0),
        ("Inactive", "No", "Yes"),
        ("Active", True, False),
    ],
)
def test_a_status_in_its_usual_wordings(heading, live, ended):
    result = read(with_column(heading, live, ended))
    assert (discontinued(result), result.said("warning")) == ([False, True], [])


@pytest.mark.parametrize("cells", [("OK", "Reorder"), (1.0, 0.0), ("Shipped", "Cancelled")])
def test_another_kind_of_status_is_passed_over(cells):
    result = read(with_column("Status", *cells))
    assert "status" not in result.keys
    assert result.remark("warning", "passed over").startswith("Data!D1")


def test_an_unknown_status_among_known_ones_is_active_with_a_warning():
    result = read(with_column("Status", "Obsolete", "On hold"))
    assert discontinued(result) == [True, False]
    assert result.remark("warning", '"On hold"').startswith("Data!D3")


def test_a_faulty_cell_is_blank_unless_the_user_vouched_for_the_column():
    grid = with_column("On hand", 5.0, "n/a", 7.0)
    result = read(grid)
    assert result["on_hand"] == [5, None, 7]
    assert result.remark("warning", '"n/a"').startswith("Data!D3")
    assert Read(grid, columns={"On hand": "On hand"}).error.startswith("Data!D3")
    assert Read(Grid("Data", [[TEMPLATE_MARK], [], *grid.rows])).error.startswith("Data!D5")


LOOSE = (
    "Status", "Stock", "On order", "Backorder", "Max stock", "Min", "Max", "Shelf life", "Active",
    "Review period", "Supplier", "Min order value", "Multiple", "Monthly forecast",
    "Adjust history",
)  # fmt: skip


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.sampled_from(LOOSE),
    st.lists(
        st.sampled_from(
            [None, 0.0, -3.0, 8.0, "x", "5%", "2 weeks", "€4", True, CellError("#N/A")]
        ),
        min_size=2,
        max_size=4,
    ),
)
def test_no_values_under_such_a_heading_stop_a_run(heading, cells):
    assert read(with_column(heading, *cells))["unit_price"] == [2] * len(cells)


def test_a_limit_of_zero_is_none():
    assert read(with_column("Max stock", 0.0, 50.0))["maximum_stock"] == [None, 50]
    assert read(with_column("Shelf life (days)", 0.0, 50.0))["shelf_life"] == [None, 50]


def test_in_stock_is_a_quantity_only_if_it_holds_numbers():
    assert read(with_column("In stock", 4.0, 0.0))["on_hand"] == [4, 0]
    assert "on_hand" not in read(with_column("In stock", "yes", "no")).keys
    assert "on_hand" not in read(with_column("In stock?", 1.0, 0.0)).keys


def test_odoos_reordering_rules():
    result = read(*case("min-max"))
    policy = [result[key] for key in ("current_minimum", "current_maximum", "pack_size")]
    assert (policy, result.said("warning")) == ([[60], [200], [12]], [])


@pytest.mark.parametrize(
    ("headings", "keys"),
    [
        ("Min stock|Max stock", ["current_minimum", "current_maximum"]),
        ("Reorder point|Max", ["current_minimum", "current_maximum"]),
        ("Min|Reorder qty", ["current_reorder_point", "current_order_quantity"]),
        ("Reorder point|Maximum stock", ["current_reorder_point", "maximum_stock"]),
    ],
)
def test_todays_policy_is_a_pair(headings, keys):
    result = read(f"SKU|Price|{headings}\na|1|10|30")
    assert [result[key] for key in keys] == [[10], [30]]


def test_half_a_pair_is_passed_over():
    assert "no Max beside it" in read(sheet("SKU|Price|Min qty\na|1|10")).remark("warning", "Min")


def test_the_min_and_max_of_a_history_are_no_policy():
    result = read("SKU|Price|Jan-24|Feb-24|Mar-24|Min|Max\na|1|5|9|7|5|9\nb|1|3|2|4|2|4")
    assert (result.keys, result.said("warning")) == ({"component", "unit_price"}, [])


def test_a_monthly_forecast_is_the_demand():
    result = read(*case("own-forecast"))
    assert (result["demand"], result.settings.period, len(result.history[0])) == (
        [200],
        "months",
        24,
    )
    assert result.said("warning") == []


def test_the_status_beside_a_history():
    assert discontinued(read(*case("dead-and-new"))) == [True] + [False] * 9
