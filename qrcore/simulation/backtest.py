"""Goes back into a demand history: the problem as it stood then, and the demand that followed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from qrcore.arrays import Floats, round_up
from qrcore.errors import QRError
from qrcore.forecasting.record import Prediction
from qrcore.inputs.components import Components, with_history
from qrcore.inputs.history import Estimate
from qrcore.inputs.prepare import assemble
from qrcore.inputs.problem import Problem, Terms
from qrcore.inputs.settings import Settings
from qrcore.models.caps import within_caps
from qrcore.simulation.issues import Issues, grain, split
from qrcore.simulation.playback import Playback, Played

_EXTRA_WARM_UP = 2  # periods


def problems_at(
    components: Components,
    settings: Settings,
    history: Estimate,
    origins: Sequence[int],
    kept: dict[int, Prediction] | None = None,
) -> Iterator[Problem | None]:
    """The problem from the first so many periods alone, or None where it would have been refused.

    A row that would have been refused then, say for a cost that it does not need today, is skipped.
    """
    settings = replace(settings, today=None, skip_bad_rows=True)
    for past in history.histories_at(origins, kept):
        try:
            yield within_caps(assemble(with_history(components, past), settings, False))
        except QRError:
            yield None


@dataclass(frozen=True)
class Resolution:
    """How finely periods may be split: the issues of the busiest row, and of all rows."""

    steps: int = 6_000
    issues: int = 1_000_000


def issues_in(
    history: Floats, horizon: Floats, order_quantity: Floats, seed: int, resolution: Resolution
) -> Issues:
    """Issues that add up to each period's total, in lumps as large as its variance implies.

    A period that is not known has no demand, and nor has one with more returns than sales. The
    `horizon`, in periods, and a rough `order_quantity` set how fine the issues need be.
    """
    totals = np.maximum(np.nan_to_num(history), 0)
    mean = totals.mean(axis=0)
    # The variance by successive differences (von Neumann), which a trend does not inflate.
    lump = 0.5 * (np.diff(totals, axis=0) ** 2).mean(axis=0) / np.where(mean > 0, mean, 1)
    return split(
        totals,
        mean,
        lump,
        grain(np.sqrt(lump * mean * horizon), lump, order_quantity),
        np.random.default_rng(seed),
        halvings=max(int(math.log2(resolution.steps / len(totals))), 1),
        most=resolution.issues,
    )


class Backtest:
    """Scores the periods from the first origin on; each origin starts a plan.

    Play starts earlier by the longest lead time and two periods.
    """

    def __init__(
        self,
        history: Floats,
        period_days: float,
        origins: Sequence[int],
        terms: Terms,
        order_quantity: Floats,
        seed: int,
        resolution: Resolution,
    ) -> None:
        """`history` is periods × components."""
        first = origins[0]
        lead_time, review = terms.lead_time / period_days, terms.review_period / period_days
        warm_up = min(math.ceil(lead_time.max()) + _EXTRA_WARM_UP, first)
        horizon = lead_time + review
        issues = issues_in(history[first - warm_up :], horizon, order_quantity, seed, resolution)
        self._playback = Playback(
            issues._replace(time=issues.time - warm_up),
            lead_time,
            review,
            -float(warm_up),
            float(len(history) - first),
            [origin - first for origin in origins[1:]],
        )
        self._unit = terms.whole.astype(float)
        self.demand = self._playback.demand

    def play(self, Q: Floats, r: Floats, lost_sales: bool, phase: Floats | float = 0.5) -> Played:
        """Q and r are origins × components. Play opens with r and this `phase` of Q on hand."""
        opening = np.maximum(r[0] + round_up(phase * Q[0], self._unit), 0)
        return self._playback.play(Q, r, opening, lost_sales)
