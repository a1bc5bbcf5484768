"""The modes that analysts use, each as a whole command that writes its workbook.

The unit is the time that openpyxl needs to load manufacturing.xlsx.
"""

import tempfile
from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl

from qrcore import Components, solve
from qrcore.errors import InfeasibleError
from tests.benchmarks import problems, vn2
from tests.benchmarks.measure import DATA, NO_DATA, Result, fastest
from tests.benchmarks.processes import halfway_budget, qrsolve
from tests.workbook import made_up

AIM = ["--overall-fill-rate", "95%", "--whole-units", "yes"]
COSTS = ["--order-cost", "20", "--holding-rate", "20%"]
SMALL_PROBLEMS = 200


def run():
    if not DATA.is_dir():
        yield Result("commands", detail=NO_DATA)
        return
    (unit,) = fastest(partial(openpyxl.load_workbook, DATA / "manufacturing.xlsx"), rounds=3)
    yield Result("the unit, seconds", unit)

    def in_units(what, work, at_most, rounds=2):
        (seconds,) = fastest(work, rounds=rounds)
        return Result(what, seconds / unit, at_most, detail=f"({seconds:.3g} s)")

    with tempfile.TemporaryDirectory() as name:
        folder, raf = Path(name), [DATA / "raf.xls", *COSTS, *AIM]
        command = partial(qrsolve, folder)
        budget = ["--budget", halfway_budget(folder, *raf)]
        yield in_units("solve raf.xls", command("solve", *raf), 0.8)
        yield in_units("the same, with a budget halfway", command("solve", *raf, *budget), 1.5)
        yield in_units("frontier raf.xls", command("frontier", *raf), 4, rounds=1)
        yield in_units("replay raf.xls", command("replay", *raf), 4, rounds=1)
        manufacturing = command("solve", DATA / "manufacturing.xlsx", *AIM)
        yield in_units("solve manufacturing.xlsx", manufacturing, 3)
        sorted_by_item = command("solve", *_long_history(folder, 2_000), *COSTS, *AIM)
        yield in_units("2,000 items with 104 weeks of long history, by item", sorted_by_item, 1.5)
        yield in_units("orders for VN2", command("orders", *_vn2(folder)), 1.5)
    yield from _small_problems(unit)


def _long_history(folder, count):
    price, lead_time, history = problems.weekly_sales(count)
    names = [f"Part {row}" for row in range(count)]
    weeks = [date(2023, 1, 2) + timedelta(weeks=week) for week in range(history.shape[1])]
    items = [["Component", "Unit price", "Lead time (weeks)"]]
    items += zip(names, price.tolist(), lead_time.tolist(), strict=True)
    sales = [["Component", "Date", "Quantity"]]
    for name, quantities in zip(names, history.tolist(), strict=True):
        sales += ([name, *each] for each in zip(weeks, quantities, strict=True))
    return [
        made_up.save_csv(folder / "items.csv", items),
        *("--history", made_up.save_csv(folder / "sales.csv", sales)),
    ]


def _vn2(folder):
    """The competition's history as it is, with its opening stock and the game's costs."""
    state = np.loadtxt(DATA / "vn2/initial-state.csv", delimiter=",", skiprows=1)
    items = [["Store", "Product", "Unit price", "Holding cost (per week)", "On hand", "On order"]]
    items += ([*map(int, row[:2]), 1, vn2.HOLDING, row[5], row[6] + row[7]] for row in state)
    return [
        made_up.save_csv(folder / "vn2.csv", items),
        *("--history", DATA / "vn2/sales.csv", "--in-stock", DATA / "vn2/in-stock.csv"),
        *vn2.FLAGS,
    ]


def _small_problems(unit):
    seconds, gaps = [], []
    for number in range(SMALL_PROBLEMS):
        columns, settings = problems.small(number)
        components, plans = Components(**columns), []

        def work(components=components, settings=settings, plans=plans):
            with suppress(InfeasibleError):  # a refusal is an answer too, and is timed
                plans.append(solve(components, **settings))

        seconds += fastest(work, rounds=1)
        gaps += (
            (each.total_cost - each.lower_bound) / each.cost_without_purchases for each in plans
        )
    yield Result(
        f"the slowest of {SMALL_PROBLEMS} problems of up to 10 rows",
        max(seconds) / unit,
        0.25,
        detail=f"({max(seconds):.3g} s; the median takes {np.median(seconds):.2g} s; "
        f"{len(gaps)} have a plan and {sum(gap <= 1e-4 for gap in gaps)} are optimal; "
        f"the widest gap is {max(gaps):.2%})",
    )
