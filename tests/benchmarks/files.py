"""The whole command, as a process, against openpyxl's work on the same files."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import openpyxl

from qrcore import Components, solve
from qrcore.inputs.schema import COLUMNS
from tests.benchmarks import problems
from tests.benchmarks.measure import DATA, NO_DATA, Result, ratio
from tests.workbook import made_up

REAL_FILES = {"manufacturing.xlsx": [], "raf.xls": ["--order-cost", "20", "--holding-rate", "0.2"]}


def python(folder, *arguments):
    # An installed package has its bytecode cached, so the checkout gets a cache too.
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command = [sys.executable, *map(str, arguments)]
    return partial(subprocess.run, command, check=True, capture_output=True, env=environment)


def qrsolve(folder, source, *flags):
    return python(folder, "-m", "addin", "solve", source, "--out", folder / "solved.xlsx", *flags)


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
        yield ratio(what, qrsolve(folder, example), imports, rounds=9, at_most=1.5)

        columns = problems.families(20_000)
        table, budget = save_table(folder / "table.xlsx", columns), problems.binding_budget(columns)
        yield ratio(
            "20,000 rows, against loading and saving",
            qrsolve(folder, table, "--budget", budget),
            lambda: openpyxl.load_workbook(table).save(folder / "copy.xlsx"),
            rounds=3,
            at_most=1,
        )
        cost = solve(Components(**columns), budget).total_cost
        summary = openpyxl.load_workbook(folder / "solved.xlsx", read_only=True)["Summary"]
        figures = [cell for row in summary.values for cell in row if isinstance(cell, float)]
        assert any(abs(figure / cost - 1) < 1e-9 for figure in figures)

        if not DATA.is_dir():
            yield Result("real files", detail=NO_DATA)
            return
        for file, flags in REAL_FILES.items():
            aim = ["--overall-fill-rate", "0.95", "--whole-units", "yes"]
            yield ratio(
                f"{file}, against loading manufacturing.xlsx",
                qrsolve(folder, DATA / file, *flags, *aim),
                partial(openpyxl.load_workbook, DATA / "manufacturing.xlsx"),
                rounds=2,
                at_most=3,
            )
