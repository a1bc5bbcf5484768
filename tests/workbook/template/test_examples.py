"""The stockroom example shows what the guide says it shows."""

import pytest

from qrcore.inputs.components import contents
from qrcore.plan import orders_of
from tests.workbook.made_up import stockroom
from tests.workbook.results.cases import outcome_of


def named(rows):
    return set(outcome_of("stockroom").plan.component[rows])


def test_every_sheet_is_read():
    reading = outcome_of("stockroom").reading
    assert set(reading.input_sheets) == {grid.name for grid in stockroom()}
    assert (~contents(reading.components).history.in_stock).sum() == 2


def test_it_warns_only_of_what_it_was_made_to_show():
    outcome = outcome_of("stockroom")
    warnings = [message.text for message in outcome.messages if message.level == "warning"]
    meant = ("stopped selling", "more than a fifth", "Chase 2 open orders")
    assert outcome.status == "optimal"
    assert [text for text in warnings if not any(words in text for words in meant)] == []


def test_the_forecast_finds_the_demand_that_the_history_was_drawn_from():
    plan = outcome_of("stockroom").plan
    found = dict(zip(plan.component, plan.forecast, strict=True))
    # Fast items, as a year of a slow one's sales is itself a fifth off its mean.
    for name, a_month in (("Wall plug", 2600), ("Radiator valve", 160), ("Pipe clip", 1900)):
        assert found[name].mean() == pytest.approx(a_month, rel=0.15)
    january, july = found["Radiator valve"][[3, 9]]
    assert january > 2 * july


def test_the_order_list_has_something_in_every_part():
    orders = orders_of(outcome_of("stockroom").plan)
    assert len(orders.orders) == 3 and 6 <= len(orders.lines) <= 10
    late = orders.lines[(orders.runs_out < orders.arrives)[orders.lines]]
    assert named(late) == {"Expansion vessel", "Copper pipe, 15 mm"}
    assert set(orders.supplier[orders.top_up > 0]) == {"Fixings direct"}
    assert named(orders.dead) == {"Dial thermostat", "Lead pipe adaptor"}
    assert named(orders.overstocked[:1]) == {"Inhibitor, 1 litre"}
