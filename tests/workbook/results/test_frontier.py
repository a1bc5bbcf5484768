import pytest

from tests.workbook.results.cases import cells_of, figures_of, sheet_of, values_in, words_of


def test_the_frontier_marks_todays_budget_on_both_charts():
    sheet = sheet_of("frontier", "Frontier")
    cost, service = ([p for p in values_in(sheet, c.source)[1:] if p[2]] for c in sheet.charts)
    assert cost[0] == pytest.approx([150_000, 12_069.39, 12_069.39], abs=0.01)
    assert service[0] == pytest.approx([150_000, 0.9978, 0.9978], abs=1e-4)
    assert len(cost) == len(service) == 1
    assert 12_069 < sheet.charts[0].y_limits[1] < 50_000


def test_each_budget_has_its_fill_rate_by_value():
    sheet = sheet_of("frontier", "Frontier")
    cells = cells_of(sheet)
    row = next(row for (row, at), value in cells.items() if (at, value) == (7, "Today's budget"))
    assert cells[row, 8] == pytest.approx(figures_of("paper")["Fill rate by value"], abs=1e-5)
    assert f"(by value, {cells[row, 8]:.2%})" in words_of(sheet)
