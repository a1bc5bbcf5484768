import pytest

from tests.workbook.made_up import shop
from tests.workbook.results.cases import figures_of, sheet_of, values_in


def test_compare_totals_are_the_sums_of_its_rows():
    sheet = sheet_of("shop", "Compare")
    headings, *rows = values_in(sheet, sheet.filter)
    given = {row[0]: row[3:5] for row in shop(30)[1:]}
    assert {row[0]: [row[4], row[6]] for row in rows} == given
    assert headings[1:3] == ["Annual saving", "Stock freed"]
    totals = [figures_of("shop")[heading] for heading in headings[1:3]]
    assert totals == pytest.approx([sum(row[at] for row in rows) for at in (1, 2)])
