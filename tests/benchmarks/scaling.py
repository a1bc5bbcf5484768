"""Ten times the components, in each mode, against itself."""

import sys
import tempfile
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import numpy as np

from qrcore import Components, solve
from tests.benchmarks import problems
from tests.benchmarks.commands import AIM, COSTS
from tests.benchmarks.files import save_table
from tests.benchmarks.measure import Result, fastest, peak_bytes, ratio
from tests.benchmarks.processes import halfway_budget, peak_kilobytes, qrsolve
from tests.qrcore import samples
from tests.workbook import made_up
from workbook.files import read_file
from workbook.reading import understand

SMALL, LARGE = 2_000, 20_000


def budgeted(count, **settings):
    columns = problems.independent(count)
    budget = problems.binding_budget(columns, **settings)
    return partial(solve, Components(**columns), budget, **settings)


def from_history(count):
    rng = np.random.default_rng(3)
    components = Components(
        history=samples.lumpy_history(rng, count, 48),
        unit_price=samples.spread(rng, 1, 200, count),
        lead_time=rng.integers(0, 5, count),
    )
    settings = {
        "order_cost": 20,
        "holding_rate": 0.2,
        "period": "months",
        "lead_time_unit": "months",
    }
    return partial(solve, components, overall_fill_rate=0.95, whole_units=True, **settings)


def reading(save, count):
    path = save(count)
    return lambda: understand(read_file(path))


def run():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        modes = {
            "shortage costs": budgeted,
            "targets": partial(budgeted, fill_rate_target=0.95),
            "whole units": partial(budgeted, whole_units=True),
            "history": from_history,
            "reading a workbook": partial(
                reading,
                lambda count: save_table(folder / f"{count}.xlsx", problems.families(count)),
            ),
            "reading a history": partial(
                reading,
                lambda count: made_up.save_csv(folder / f"{count}.csv", made_up.shop(count)),
            ),
        }
        for mode, work_for in modes.items():
            small, large = work_for(SMALL), work_for(LARGE)
            yield ratio(f"{mode}, time", large, small, rounds=3, at_most=12)
            yield Result(f"{mode}, memory", peak_bytes(large) / peak_bytes(small), at_most=12)
        yield from whole_command(folder)


def whole_command(folder):
    what, seconds, kilobytes = "50,000 items of 104 weeks under a budget, against 5,000", [], []
    for count in (5_000, 50_000):
        price, lead_time, history = problems.weekly_sales(count)
        weeks = [date(2023, 1, 2) + timedelta(weeks=week) for week in range(history.shape[1])]
        rows = [["Component", "Unit price", "Lead time (weeks)", *weeks]]
        rows += (
            [f"Part {row}", price[row], lead_time[row], *history[row].tolist()]
            for row in range(count)
        )
        arguments = [made_up.save_csv(folder / "weekly.csv", rows), *COSTS, *AIM]
        arguments += ["--budget", halfway_budget(folder, *arguments)]
        if sys.platform == "linux":
            seconds += fastest(partial(_noting_memory, kilobytes, folder, arguments), rounds=1)
        else:
            seconds += fastest(qrsolve(folder, "solve", *arguments), rounds=1)
    detail = f"({seconds[1]:.3g} s against {seconds[0]:.3g} s)"
    yield Result(f"{what}, time", seconds[1] / seconds[0], at_most=12, detail=detail)
    if kilobytes:
        detail = f"({kilobytes[1] / 1024:.0f} MB against {kilobytes[0] / 1024:.0f} MB)"
        yield Result(f"{what}, memory", kilobytes[1] / kilobytes[0], at_most=12, detail=detail)


def _noting_memory(kilobytes, folder, arguments):
    kilobytes.append(peak_kilobytes(folder, "solve", *arguments))
