"""The rules for blanks and returns in a history, and the figures estimated from it."""

import numpy as np

from qrcore.arrays import Floats, Indices, Mask
from qrcore.errors import counted
from qrcore.inputs.fields import LARGEST, SMALLEST
from qrcore.inputs.given import Given

FEWEST_PERIODS = 2
TRUSTED_PERIODS = 12


def cleaned(given: Given) -> Floats | None:
    """Periods × components, with returns as 0 and NaN only where there is no record to use."""
    if given.history is None:
        return None
    history = np.array(given.history.demand.T, order="C")
    blank, returns = np.isnan(history), history < 0
    empty = blank.all(axis=0)
    has_own = given.has("annual_demand") | given.has("demand") | given.refused({"history"})
    given.refuse(
        np.count_nonzero(history > LARGEST, axis=0) > 0,
        "history",
        "The history holds a number too large to plan with. Use a larger unit.",
    )
    history[(history < SMALLEST) | (history > LARGEST)] = 0
    history[:, empty & ~has_own] = 0
    given.remark(
        "warning",
        empty & ~has_own,
        "history",
        "The history has nothing for {rows}, so demand there is taken to be 0. "
        "If that is wrong, check that the names match.",
    )
    blank[:, empty] = False
    if given.settings.blank_history == "zero":
        history[blank] = 0
        rule = "counted as no demand. Set Blank history to skip to leave them out instead"
    else:
        rule = "left out of the mean and the SD"
    given.remark(
        "note",
        blank.sum(axis=0) > 0,
        "history",
        f"The history has {counted(blank, 'blank cell')}, for {{rows}}, {rule}.",
    )
    given.remark(
        "note",
        returns.sum(axis=0) > 0,
        "history",
        f"The history has {counted(returns, 'negative value')} (returns), for {{rows}}, "
        "counted as no demand.",
    )
    return history


def moments(history: Floats) -> tuple[Floats, Floats, Floats]:
    """The number of periods on record, the mean and the sample SD; NaN where there are too few."""
    known = ~np.isnan(history)
    periods = known.sum(axis=0).astype(float)
    mean = np.sum(history, axis=0, where=known) / np.where(periods > 0, periods, np.nan)
    squares = np.sum((history - mean) ** 2, axis=0, where=known)
    sd = np.sqrt(squares / np.where(periods >= FEWEST_PERIODS, periods - 1, np.nan))
    return periods, mean, np.where(sd < 1e-12 * mean, 0, sd)


def correlation(history: Floats, rows: Indices, parents: Indices) -> Floats:
    """Pearson's, over the periods that both have; 0 where either does not vary."""
    both = ~np.isnan(history[:, rows] + history[:, parents])
    periods = np.maximum(both.sum(axis=0), 1)
    own, other = (np.where(both, history[:, which], 0) for which in (rows, parents))
    own, other = (both * (each - each.sum(axis=0) / periods) for each in (own, other))
    spread = np.sqrt((own**2).sum(axis=0) * (other**2).sum(axis=0))
    return np.clip((own * other).sum(axis=0) / np.where(spread > 0, spread, np.inf), -1, 1)


def warn_if_short(given: Given, periods: Floats, used: Mask) -> None:
    given.remark(
        "warning",
        used & (periods < TRUSTED_PERIODS),
        "history",
        f"The history is too short to trust for {{rows}}: fewer than {TRUSTED_PERIODS} "
        "periods. Give a longer one if you can.",
    )
