"""The setting Keep rows, and names that repeat."""

import pytest

from tests.workbook.reading.helpers import Read, read, sheet

MOVES = """
SKU|Date|Customer|Qty|Cost
a|15/01/2024|Smith, J|1|5
a|15/01/2024|Jones|10|5
a|15/02/2024||100|5
a|15/03/2024|Smith, J|1000|5
"""


def kept(rules):
    return Read(MOVES, overrides={"keep_rows": rules})


@pytest.mark.parametrize(
    ("rules", "total"),
    [
        ("Customer=Smith, J", 1001),
        ("customer = JONES, (blank)", 110),
        ("column C=Smith, J", 1001),
        ("Date=from 2024-02-15", 1100),
        ("Date=until 2024-02-15", 111),
        ("Date=from 2024-01-01 until 2024-02-28\nCustomer=Jones, (blank)", 110),
    ],
)
def test_the_rows_that_are_kept(rules, total):
    result = kept(rules)
    assert (sum(result.history[0]), result.said("error")) == (total, [])


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("Custmer=Jones", 'Did you mean "Customer"'),
        ("Customer=Brown", '"Smith, J", "Jones"'),
        ("Date=from 2030-01-01", "No row has"),
        ("Jones", "Their heading=value"),
    ],
)
def test_a_rule_that_keeps_nothing_is_refused(rule, words):
    assert words in kept(rule).error


def test_a_rule_for_the_history_leaves_the_components_alone():
    history = [
        sheet("SKU|Month|Status|Qty\na|2024-01|closed|1\na|2024-02|closed|2\na|2024-03|open|9")
    ]
    items = "SKU|Price|Status\na|1|active"
    assert read(items, history=history, overrides={"keep_rows": "Status=closed"}).history == [
        [1, 2]
    ]


@pytest.mark.parametrize(
    ("values", "advice"),
    [(("East", "West"), "Kind=Location"), (("Stock", "Sales"), "Kind=Sales")],
)
def test_names_that_all_repeat_get_one_message_with_what_tells_them_apart(values, advice):
    rows = [f"p{n}|{value}|1|2|3" for n in range(8) for value in values]
    assert advice in Read("\n".join(["SKU|Kind|Price|Jan-24|Feb-24", *rows])).error
