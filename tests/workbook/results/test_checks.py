from tests.workbook import made_up
from tests.workbook.made_up import grids
from tests.workbook.results.cases import cells_of, sheet_in, sheet_of, values_in
from workbook.run import run


def test_checks_links_each_problem_to_its_cell_and_shows_each_column():
    sheet = sheet_of("refused", "Checks")
    cells, (link,) = cells_of(sheet), sheet.links
    assert (link.sheet, link.cell, cells[link.row, link.column]) == (
        "Components",
        "D7",
        "Components!D7",
    )
    assert set(made_up.PAPER_HEADINGS) <= set(cells.values())


def test_checks_groups_many_errors_on_top_and_lists_every_one_below():
    rows = [
        made_up.PAPER_HEADINGS,
        *([f"P{n}", None, 5, f"ask {n}", 9, 1, 1, 2, 1] for n in range(500)),
    ]
    sheet = sheet_in(run("solve", grids(rows)), "Checks")
    assert len(sheet.links) == 1
    listed = values_in(sheet, sheet.filter)[1:]
    assert [row[0] for row in listed] == [f"Components!D{n}" for n in range(2, 502)]
