import pytest

from tests.workbook.results.cases import sheet_of, values_in


def test_the_frontier_marks_todays_budget_on_both_charts():
    sheet = sheet_of("frontier", "Frontier")
    cost, service = ([p for p in values_in(sheet, c.source)[1:] if p[2]] for c in sheet.charts)
    assert cost[0] == pytest.approx([150_000, 12_069.39, 12_069.39], abs=0.01)
    assert service[0] == pytest.approx([150_000, 0.9978, 0.9978], abs=1e-4)
    assert len(cost) == len(service) == 1
    assert 12_069 < sheet.charts[0].y_limits[1] < 50_000
