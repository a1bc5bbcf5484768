"""Inputs for the tests of results and of the command line."""

import csv
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from workbook.cells import Grid
from workbook.files import read_file
from workbook.template import write_template

PAPER_HEADINGS = [
    "Component", "Role", "Order cost", "Unit price", "Annual demand", "Holding cost",
    "Shortage cost", "Lead-time demand", "Lead-time demand SD", "Correlation", "Service cost",
]  # fmt: skip
# Lee and Lee (2015), Table 1. The optimum was found by SLSQP from 27 starts.
PAPER = [
    ["Budget", 150_000],
    ["Confidence", 0.9031],
    [],
    PAPER_HEADINGS,
    ["Base unit", "necessary", 700, 150, 10_000, 6, 8, 300, 40, None, 4000],
    ["Option 1", "optional", 40, 3, 4000, 0.7, 1, 100, 15, 0.5, 200],
    ["Option 2", "optional", 20, 2, 6000, 0.4, 0.7, 170, 20, 0.8, 150],
]
OPTIMAL_COST = 1_536_069.3926
OPTIMAL_QUANTITIES = [860.8488, 580.8961, 648.4510]
OPTIMAL_POINTS = [341.6682, 121.5984, 202.7671]
LEAST_BUDGET = 9_971.74

SHOP_SETTINGS = {"order_cost": "25", "holding_rate": "20%", "overall_fill_rate": "95%"}
_PARTS = ["Bearing", "Gasket", "Valve", "Filter", "Sensor", "Coupling", "Seal", "Motor", "Relay"]


def paper(*changes):
    """The paper's example, with each (component's index, heading, value) entered."""
    rows = [[*row] for row in PAPER]
    for row, heading, value in changes:
        rows[4 + row][PAPER_HEADINGS.index(heading)] = value
    return rows


def shop(count, months=36, seed=1):
    """Spare parts with a current policy and a monthly history, from fast movers to lumpy ones."""
    random = np.random.default_rng(seed)
    mean = np.exp(random.normal(2.5, 1.3, count))
    price = np.exp(random.normal(4, 0.9, count) - 0.4 * np.log(mean)).round(2) + 0.05
    lead_time = random.integers(1, 4, count)
    history = random.poisson(mean[:, None] * random.gamma(3, 1 / 3, (count, months)))
    headings = ["Component", "Unit price", "Lead time (months)"]
    headings += ["Current order quantity", "Current reorder point"]
    headings += [f"{2022 + month // 12}-{month % 12 + 1:02}" for month in range(months)]
    names = [f"{_PARTS[row % len(_PARTS)]} {100 + row}" for row in range(count)]
    figures = np.column_stack(
        [price, lead_time, np.ceil(3 * mean), np.ceil(mean * (lead_time + 3)), history]
    )
    return [headings, *([name, *row] for name, row in zip(names, figures.tolist(), strict=True))]


@cache
def stockroom():
    """The sheets of the stockroom example, as they are read from its file."""
    with TemporaryDirectory() as folder:
        write_template(Path(folder, "stockroom.xlsx"), "stockroom")
        return read_file(Path(folder, "stockroom.xlsx"))


def grids(rows, name="Components"):
    return [Grid(name, rows)]


def save_csv(path, rows, **dialect):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, **dialect).writerows(rows)
    return path
