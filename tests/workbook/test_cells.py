import pytest

from workbook.cells import (
    RESULTS_MARK,
    TEMPLATE_MARK,
    Grid,
    format_version,
    is_results,
    is_template,
    our_sheet_name,
)


def test_results_are_known_by_their_mark_and_not_by_their_name():
    assert is_results(Grid("Renamed", [[RESULTS_MARK]]))
    assert is_results(Grid("Summary", [[], [None, RESULTS_MARK]]))
    assert not is_results(Grid("Summary", [["QR Solve results"], [1.0]]))
    assert not is_results(Grid("Summary", []))
    assert not is_results(Grid("Components", [[TEMPLATE_MARK]]))
    assert is_template(Grid("Components", [[TEMPLATE_MARK]]))


def test_the_mark_carries_the_format():
    assert format_version(Grid("Policy", [["QR Solve results, format 12. Other words."]])) == 12
    assert format_version(Grid("Policy", [["Parts"]])) is None


@pytest.mark.parametrize(
    ("theirs", "ours", "expected"),
    [
        (["Parts"], [], "Summary"),
        (["SUMMARY"], [], "QR Summary"),
        (["Summary", "QR Summary"], [], "QR Summary 2"),
        ([], ["Policy", "QR Summary"], "QR Summary"),
        ([], ["Summary (2)"], "Summary"),
    ],
)
def test_the_analysts_sheet_keeps_its_name(theirs, ours, expected):
    assert our_sheet_name("Summary", theirs, ours) == expected
