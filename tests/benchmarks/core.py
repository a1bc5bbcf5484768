"""The solver against the cost of the normal functions themselves, and method paper against it."""

import subprocess
import sys
from functools import partial

import numpy as np
from scipy.special import ndtr

from qrcore import Components, solve
from tests.benchmarks import problems
from tests.benchmarks.measure import Result, fastest, ratio
from tests.qrcore.samples import PAPER, PAPER_LIMITS

_MEMORY_PROBE = """
from qrcore import Components, solve
from tests.benchmarks import problems
solve(Components(**problems.families(1_000_000)), {budget})
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def normal_functions(z):
    return ndtr(z), np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi)


def run():
    for count, target in ((100_000, 150), (1_000_000, 30)):
        columns = problems.families(count)
        components, budget = Components(**columns), problems.binding_budget(columns)
        plan = solve(components, budget)
        assert plan.status == "optimal" and plan.shadow_price > 0 and plan.budget_used <= budget
        unit = partial(normal_functions, np.random.default_rng(0).standard_normal(count))
        what = f"{count:,} components, in units of ndtr plus density"
        yield ratio(what, partial(solve, components, budget), unit, at_most=target)
    yield ratio(
        "the same, with checking the input", lambda: solve(Components(**columns), budget), unit
    )
    if sys.platform == "linux":
        probe = [sys.executable, "-c", _MEMORY_PROBE.format(budget=budget)]
        kilobytes = int(subprocess.run(probe, check=True, capture_output=True).stdout)
        yield Result("peak memory of that process, GB", kilobytes * 1024 / 1e9, at_most=1)

    columns = problems.families(10_000)
    yield from _paper("the paper's example", Components(**PAPER), PAPER_LIMITS)
    yield from _paper("10,000", Components(**columns), {"budget": problems.binding_budget(columns)})


def _paper(name, components, limits):
    best, paper = (solve(components, method=method, **limits) for method in ("optimal", "paper"))
    extra = paper.total_cost - best.total_cost
    times = fastest(*(partial(solve, components, method=m, **limits) for m in ("paper", "optimal")))
    yield Result(
        f"method paper on {name}",
        detail=f"{extra / best.total_cost:.4%} dearer, {extra / best.cost_without_purchases:.3%} "
        f"without purchases; {times[0]:.3g} s, optimal's {times[1]:.3g} s included",
    )
