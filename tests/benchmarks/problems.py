"""The generated problems that the benchmarks share."""

import numpy as np

from qrcore import Components, solve
from tests.qrcore import samples

FAMILY_SIZE = 10


def families(count):
    """Families of ten, with service costs and correlations."""
    columns = samples.family(np.random.default_rng(7), count, service_cost=(10, 5_000))
    necessary = np.arange(count) % FAMILY_SIZE == 0
    columns["correlation"][necessary] = 0
    role = np.where(necessary, "necessary", "optional")
    return columns | {"role": role, "family": np.arange(count) // FAMILY_SIZE}


def independent(count):
    columns = families(count)
    return {key: columns[key] for key in columns.keys() - {"role", "family", "correlation"}}


def binding_budget(columns, **settings):
    """60% of the way from the least budget to the one that no longer binds."""
    free = solve(Components(**columns), **settings)
    return 0.4 * free.least_budget + 0.6 * free.budget_used


def weekly_sales(count, weeks=104):
    """Prices, lead times in weeks and a history, from fast movers with a season to lumpy ones."""
    rng = np.random.default_rng(11)
    level = rng.lognormal(1, 1.5, (count, 1))
    season = 1 + rng.uniform(0, 0.5, (count, 1)) * np.sin(2 * np.pi * np.arange(weeks) / 52)
    shape = samples.spread(rng, 0.2, 10, (count, 1))
    history = rng.poisson(level * season * rng.gamma(shape, 1 / shape, (count, weeks)))
    return samples.spread(rng, 0.5, 300, count).round(2), rng.integers(1, 9, count), history


LIMITS = ("budget", "space_limit", "overall_fill_rate")


def small(number):
    """Columns and settings for up to ten rows. Eight numbers in a row give every mix of limits."""
    rng = np.random.default_rng(number)
    limited = [name for bit, name in enumerate(LIMITS) if number >> bit & 1]
    count = int(rng.integers(2, 11))
    if rng.random() < 0.5:
        columns = samples.family(rng, count, (1, 3_000), correlation=(-0.5, 0.9))
    else:
        columns = samples.slow_movers(rng, count)
        columns["shortage_cost"] = columns["unit_price"] * samples.spread(rng, 0.05, 5, count)
        columns["service_cost"] = rng.choice([0, 0, 300], count)
    aims = ["price"] if rng.random() < 0.25 else ["price", "fill", "cycle"]
    aim = rng.choice(aims + ["none"] * 2 * ("overall_fill_rate" in limited), count)
    columns |= {
        "shortage_cost": np.where(aim == "price", columns["shortage_cost"], np.nan),
        "fill_rate_target": np.where(aim == "fill", rng.uniform(0.7, 0.99, count), np.nan),
        "cycle_service_target": np.where(aim == "cycle", rng.uniform(0.5, 0.98, count), np.nan),
        "minimum_order": rng.choice([0, 0, 5, 20], count),
        "space_per_unit": samples.spread(rng, 0.2, 3, count),
    }
    settings = {
        "whole_units": bool(rng.random() < 0.5),
        "budget_basis": str(rng.choice(["peak", "average"])),
    }
    if "overall_fill_rate" in limited:
        settings["overall_fill_rate"] = rng.uniform(0.85, 0.98)
    if "budget" in limited or "space_limit" in limited:
        plan = solve(Components(**columns), **settings)
        # A plan under a tight budget shows limits that can be met together.
        span = plan.budget_used - plan.least_budget
        tight = plan.least_budget + rng.uniform(0.05, 0.8) * span
        plan = solve(Components(**columns), tight, **settings)
        if "budget" in limited:
            settings["budget"] = tight * (1.01 if "space_limit" in limited else 1)
        if "space_limit" in limited:
            settings["space_limit"] = plan.space_used * (0.97 if "budget" in limited else 1)
    return columns, settings
