import pytest

from tests.workbook import made_up
from tests.workbook.results.cases import figures_of, sheet_of, values_in


def test_method_paper_shows_its_distance_from_the_optimum_and_table_2():
    distance = (1_536_077.7 - made_up.OPTIMAL_COST) / (1_536_077.7 - 1_524_000)
    assert figures_of("method paper")["Distance from the optimum"] == pytest.approx(
        distance, rel=0.01
    )
    sheet = sheet_of("method paper", "Iterations")
    _, *points = values_in(sheet, sheet.charts[0].source)
    assert len(points) == 9 and points[0] == pytest.approx([1, 104_570.3], abs=0.1)
