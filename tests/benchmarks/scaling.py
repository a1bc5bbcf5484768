"""Ten times the components, in each mode, against itself."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from qrcore import Components, solve
from tests.benchmarks import problems
from tests.benchmarks.files import save_table
from tests.benchmarks.measure import Result, peak_bytes, ratio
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
