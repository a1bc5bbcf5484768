"""The VN2 inventory game, played through the command line on three practice windows.

Each Monday an order is placed, and it is on the shelf two weeks later. A unit left at the end of a
week costs 0.2, and a lost sale 1. Six orders are placed, and weeks 3 to 8 are scored.
"""

import contextlib
import csv
import io
import json
import tempfile
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from addin.cli import main
from tests.benchmarks.measure import DATA, NO_DATA, Result

FIRST_WEEKS = (110, 126, 150)
HOLDING, ORDERS, WEEKS, LEAD_TIME = 0.2, 6, 8, 2
FLAGS = [
    *("--lead-time", "2 weeks", "--review-period", "1 week"),
    *("--lost-sales", "yes", "--whole-units", "yes", "--order-cost", "0", "--shortage-cost", "1"),
]


@dataclass(frozen=True)
class Market:
    keys: list  # (store, product)
    mondays: list
    sales: np.ndarray  # items × weeks
    in_stock: np.ndarray

    @classmethod
    def load(cls):
        (header, *sales), (_, *in_stock) = (
            list(csv.reader((DATA / "vn2" / name).read_text(encoding="utf-8").splitlines()))
            for name in ("sales.csv", "in-stock.csv")
        )
        keys = [tuple(row[:2]) for row in sales]
        assert keys == [tuple(row[:2]) for row in in_stock]
        return cls(
            keys,
            [date.fromisoformat(day) for day in header[2:]],
            np.array([row[2:] for row in sales], dtype=float),
            np.array([row[2 : len(header)] for row in in_stock]) == "True",
        )

    def mean_in_stock(self, values, weeks):
        known = self.in_stock[:, weeks]
        return (values[:, weeks] * known).sum(axis=1) / np.maximum(known.sum(axis=1), 1)


def play(market, first_week, player):
    """`player(market, weeks seen, on hand, [due today, due in a week])` gives the order."""
    start = first_week - 1
    on_hand = np.rint(market.mean_in_stock(market.sales, slice(start - 8, start)))
    coming, cost = [on_hand] * LEAD_TIME, 0.0
    for turn, week in enumerate(range(start, start + WEEKS)):
        order = player(market, week, on_hand, coming) if turn < ORDERS else 0 * on_hand
        left = on_hand + coming[0] - market.sales[:, week]
        on_hand, coming = np.maximum(left, 0), [*coming[1:], order]
        if turn >= LEAD_TIME:
            cost += HOLDING * on_hand.sum() + (on_hand - left).sum()
    return cost


def organisers_benchmark(market, week, on_hand, coming):
    """Up to four weeks of a seasonal 13-week mean, with stock-outs left out."""
    of_year = np.array(
        [(market.mondays[0] + timedelta(weeks=k)).isocalendar().week for k in range(week + 4)]
    )
    known = market.in_stock[:, :week]
    level = (market.sales[:, :week] * known).sum(axis=0) / known.sum(axis=0)
    season = np.array([level[of_year[:week] == each].mean() for each in of_year])
    mean = market.mean_in_stock(market.sales[:, :week] / season[:week], slice(week - 13, week))
    return np.maximum(np.rint(mean * season[week:].sum() - on_hand - sum(coming)), 0)


def qr_solve(market, week, on_hand, coming):
    """The files that an analyst would have that Monday, and `order_now` from the JSON."""
    keys, days = market.keys, market.mondays[:week]
    due = [days[-1] + timedelta(weeks=k + 1) for k in range(LEAD_TIME)]
    stock = np.column_stack(np.broadcast_arrays(1, HOLDING, on_hand))
    tables = {
        "items": (
            ["Unit price", "Holding cost (per week)", "On hand"],
            zip(keys, stock.tolist(), strict=True),
        ),
        "history": (days, zip(keys, market.sales[:, :week].tolist(), strict=True)),
        "in-stock": (days, zip(keys, market.in_stock[:, :week].tolist(), strict=True)),
        "open-orders": (
            ["Quantity", "Due date"],
            [
                (key, [quantity, day])
                for day, quantities in zip(due, coming, strict=True)
                for key, quantity in zip(keys, quantities.tolist(), strict=True)
                if quantity
            ],
        ),
    }
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["orders"]
        for name, (headings, rows) in tables.items():
            path = Path(folder, f"{name}.csv")
            with path.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(
                    [["Location", "Component", *headings], *([*key, *cells] for key, cells in rows)]
                )
            arguments += [str(path)] if name == "items" else [f"--{name}", str(path)]
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            status = main([*arguments, *FLAGS, "--json"])
    answer = json.loads(printed.getvalue())
    assert status == 0, answer["messages"]
    ordered = {
        (row["location"], row["component"]): row["order_now"] for row in answer["components"]
    }
    return np.array([ordered[key] for key in keys], dtype=float)


def run():
    if not DATA.is_dir():
        yield Result(NO_DATA)
        return
    market = Market.load()
    for name, player, target in (
        ("the organisers' benchmark", organisers_benchmark, {}),
        ("QR Solve", qr_solve, {"at_most": 10_800}),
    ):
        costs = [play(market, week, player) for week in FIRST_WEEKS]
        each = " + ".join(f"{cost:,.1f}" for cost in costs)
        yield Result(f"cost of {name}", sum(costs), detail=f"({each})", **target)
