import math
from datetime import date

import pytest

from tests.workbook.results.cases import (
    CASES,
    cells_of,
    outcome_of,
    sheet_of,
    values_in,
)
from workbook.cells import Grid, is_results
from workbook.results.layout import STYLES, Formula
from workbook.results.sheets import OUT_OF_DATE, results_sheets


@pytest.mark.parametrize("case", CASES)
def test_every_sheet_keeps_the_promises_of_the_layout(case):
    for sheet in results_sheets(outcome_of(case)):
        cells = cells_of(sheet)
        assert is_results(Grid(sheet.name, [[cells[0, 0]]]))
        assert isinstance(cells[OUT_OF_DATE.top, OUT_OF_DATE.left], str)
        assert len(cells) == sum(block.area.height * block.area.width for block in sheet.blocks)
        for value in cells.values():
            assert value is None or type(value) in (str, date, Formula, float)
            assert type(value) is not float or math.isfinite(value)
            assert type(value) is not str or not {"nan", "None", "NaT"} & {*value.split()}
        for block in sheet.blocks:
            assert block.style in STYLES and len(block.formats) in (0, block.area.width)
        for chart in sheet.charts:
            source = values_in(sheet, chart.source)
            names, *points = zip(*source, strict=True) if chart.kind == "line" else source
            assert chart.title and chart.y_title and all(names) and points


def test_sheets_come_in_order_and_a_refusal_starts_at_checks():
    def names(case):
        return [sheet.name for sheet in results_sheets(outcome_of(case))]

    last = ["Iterations", "Checks", "Columns"]
    assert names("paper") == ["Summary", "Policy", *last]
    assert names("shop") == ["Summary", "Policy", "Forecast", "Compare", *last]
    assert names("stores") == ["Summary", "Orders", "Policy", *last]
    assert names("stockroom, orders")[:2] == ["Orders", "Summary"]
    assert names("refused") == names("infeasible") == names("check") == ["Checks", "Columns"]


def test_the_number_of_blocks_does_not_grow_with_the_rows():
    for name in ("Summary", "Policy", "Forecast", "Compare"):
        assert len(sheet_of("shop", name).blocks) == len(sheet_of("large shop", name).blocks)
