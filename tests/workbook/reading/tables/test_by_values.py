"""A list of transactions under headings that we do not know."""

import pytest

from tests.workbook.reading.helpers import Read, read


def table(header, line):
    rows = [
        line.format(name=name, month=month, zone="NS"[month % 2], at=3 * month + n)
        for month in (1, 2, 3, 4)
        for n, name in enumerate("abc")
    ]
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("what|when|how much", "{name}|2024-0{month}-01|{month}"),
        ("zone|our_item_ref|yyyymm|sold_pcs", "{zone}|{name}|20240{month}|{month}"),
        ("ID|what|when|doc class|moved", "{at}|{name}|2024-0{month}|26{month}|{month}"),
        ("what|label|when|how much", "{name}|The {name}|2024-0{month}-01|{month}"),
    ],
)
def test_names_dates_and_quantities_are_found(header, line):
    result = read(table(header, line))
    assert (result["component"], result.history) == ([*"abc"], [[1, 2, 3, 4]] * 3)


@pytest.mark.parametrize(
    ("header", "line", "role"),
    [
        ("zone|what|when|how much", "{zone}|{name}|2024-0{month}-01|{month}", "what=Component"),
        ("SKU|when|one|other", "{name}|2024-0{month}-01|{month}|{at}", "one=Quantity"),
    ],
)
def test_where_values_cannot_tell_the_user_is_asked(header, line, role):
    assert role in Read(table(header, line)).error


def test_a_date_beside_names_that_do_not_repeat_is_no_history():
    assert read("SKU|Price|counted|shelf\na|1|2024-01-01|5\nb|1|2024-02-01|6").history is None
