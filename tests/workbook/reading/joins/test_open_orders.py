"""Orders still to be received, as lines or as columns."""

import pytest

from tests.workbook.reading.helpers import Read, read, sheet

ITEMS = "SKU|Price|On hand|2024-01-01|2024-01-08|2024-01-15\na|1|0|1|2|3\nb|1|0|1|2|3"


def orders(table, items=ITEMS, **options):
    return Read(items, open_orders=[sheet(table, "PO")], **options)


@pytest.mark.parametrize(
    "table",
    [
        "Component|Quantity|Due date\na|6|2024-02-15",
        "Item|Order date|ETA|Qty ordered|Qty received\na|2024-01-03|2024-02-15|10|4",
        "Item|Quantity|Open qty|Amount|Expected arrival\na|10|6|99|15/02/2024 10:00",
    ],
)
def test_what_is_still_to_come_and_when(table):
    result = orders(table)
    assert (result.orders, result.said("error")) == ([("a", 6, "2024-02-15")], [])


def test_the_day_of_ordering_is_no_due_date():
    result = orders("Item|Order date|Qty\na|2024-01-03|6")
    assert result.orders == [("a", 6, "NaT")] and result.remark("warning", "Order date")


def test_words_are_no_date_but_a_mistyped_date_is_an_error():
    result = orders("Item|Qty|Expected\na|1|2024-02-15\nb|2|TBD")
    assert result.orders[1] == ("b", 2, "NaT") and result.remark("warning", '"TBD"')
    assert orders("Item|Qty|Due date\na|1|2024-02-15\nb|2|2024-02-31").error.startswith("PO!C3")


def test_a_date_that_can_be_read_in_two_ways_is_asked_about():
    table = "Item|Qty|Due date\na|1|05/04/2024"
    assert "day or the month" in orders(table).error
    assert orders(table, overrides={"date_order": "day first"}).orders == [("a", 1, "2024-04-05")]


def test_bad_and_blank_quantities_are_reported():
    assert orders("Item|Qty\na|1\nb|-2").error.startswith("PO!B3")
    assert orders("Item|Qty|PO\na|1|x\nb||y").remark("warning", "no quantity").startswith("PO!B3")


def test_cancelled_lines_are_asked_about():
    table = "Item|Qty|Status\na|1|Confirmed\nb|2|Cancelled"
    assert "Status=Confirmed" in orders(table).error
    assert orders(table, overrides={"keep_rows": "Status=Confirmed"}).orders == [("a", 1, "NaT")]


def test_they_replace_on_order_even_if_there_are_none():
    result = orders("Component|Quantity|Due date", "SKU|Price|On hand|On order\na|1|0|5")
    assert result.orders == [] and result.remark("warning", "On order is not the sum")


def test_weeks_ahead_count_from_the_end_of_the_history():
    state = [sheet("SKU|In Transit W+1|In Transit W+2\na|4|0\nb|0|7", "State")]
    assert read(ITEMS, joins=[state]).orders == [("a", 4, "2024-01-22"), ("b", 7, "2024-01-29")]
