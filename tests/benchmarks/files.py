"""The whole command, as a process, against openpyxl's work on the same files."""

import tempfile
from pathlib import Path

import openpyxl

from qrcore import Components, solve
from qrcore.inputs.schema import COLUMNS
from tests.benchmarks import problems
from tests.benchmarks.measure import ratio
from tests.benchmarks.processes import python, qrsolve
from tests.workbook import made_up


def save_table(path, columns):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Components")
    sheet.append(["Component", *(COLUMNS[key].heading for key in columns)])
    for number, row in enumerate(zip(*(each.tolist() for each in columns.values()), strict=True)):
        sheet.append([f"Part {number}", *row])
    book.save(path)
    return path


def run():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        example = made_up.save_csv(folder / "example.csv", made_up.PAPER)
        imports = python(folder, "-c", "import numpy, scipy.special, openpyxl")
        what = "the paper's example, against the imports"
        yield ratio(what, qrsolve(folder, "solve", example), imports, rounds=9, at_most=1.5)

        columns = problems.families(20_000)
        table, budget = save_table(folder / "table.xlsx", columns), problems.binding_budget(columns)
        yield ratio(
            "20,000 rows, against loading and saving",
            qrsolve(folder, "solve", table, "--budget", budget),
            lambda: openpyxl.load_workbook(table).save(folder / "copy.xlsx"),
            rounds=3,
            at_most=1,
        )
        cost = solve(Components(**columns), budget).total_cost
        summary = openpyxl.load_workbook(folder / "solved.xlsx", read_only=True)["Summary"]
        figures = [cell for row in summary.values for cell in row if isinstance(cell, float)]
        assert any(abs(figure / cost - 1) < 1e-9 for figure in figures)
