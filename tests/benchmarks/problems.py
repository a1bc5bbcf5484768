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
