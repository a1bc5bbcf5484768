"""The distributions of demand over the lead time L and the protection interval L + R.

Demand is a stream of independent lumps of geometric size, at a level that may itself be uncertain.
Each distribution is fitted to its first two moments. docs/long-run.md has the model.
"""

from dataclasses import dataclass, replace

import numpy as np

from qrcore.arrays import Floats, Mask, Rows
from qrcore.distributions import selection
from qrcore.distributions.base import Point
from qrcore.distributions.mixed import Mixed
from qrcore.inputs.problem import Demand

# The wait for a review spreads demand evenly, which no bell curve follows. Past these shares of the
# variance, the shortage is computed from both ends of the review, and the stock on a normal curve.
_EVEN_SHORTAGE, _EVEN_STOCK = 0.2, 0.5


@dataclass(frozen=True, eq=False)
class Stream(Rows):
    """What lumps and reviews add to lead-time demand."""

    # The demand ahead of a given unit: lead-time demand plus the undershoot of r. The unit is met
    # from stock if the stock position was higher than that.
    covered: Mixed
    # Where `review_mean` is above 0, `covered` holds D(L + R), and the tail is the difference of
    # its loss function and that of D(L), over this mean.
    review_mean: Floats
    # The demand that has drawn the stock down at a random moment, between D(L) and D(L + R).
    drawn: Mixed
    through_review: Mixed  # D(L + R)
    reviewed: Mask
    # The demand between two looks at the stock that see it fall, less `withdrawal_offset`.
    withdrawal: Mixed
    withdrawal_offset: Floats
    flows: Mask  # False where the row has neither lumps nor a review


@dataclass(frozen=True, eq=False)
class ProtectionDemand(Rows):
    lead_time: Mixed
    stream: Stream | None
    # The moments of the covered demand, and the mean of the drawn.
    mean: Floats
    sd: Floats
    drawn_mean: Floats
    lump: Floats  # its variance for each unit of mean, less that of unit-by-unit demand
    unit: Floats  # 1 where the stock position moves in whole steps; else 0

    @classmethod
    def classical(cls, lead_time: Mixed) -> "ProtectionDemand":
        """Stock is watched continuously, and demand never jumps past r."""
        mean, unit = lead_time.mean, lead_time.discrete.astype(float)
        return cls(lead_time, None, mean, lead_time.sd, mean, np.zeros_like(unit), unit)

    @classmethod
    def of(cls, demand: Demand) -> "ProtectionDemand":
        lead_time = Mixed.fitted(_family(demand), demand.mean, demand.sd)
        if not demand.in_lumps.any():
            return cls.classical(lead_time)
        unit = np.where(demand.in_lumps, demand.counted, lead_time.discrete).astype(float)
        mean, sd = demand.covered_moments()
        drawn_mean, drawn_sd = demand.drawn_moments()
        kind, review = _family(demand), demand.review_mean
        even = review**2 / 12 > _EVEN_SHORTAGE * sd**2
        through_mean, through_sd = demand.moments_through_review()
        flat = review**2 / 12 > _EVEN_STOCK * drawn_sd**2
        size, size_sd = (
            each * (demand.in_lumps & (demand.lump + review > 0))
            for each in demand.withdrawal_moments()
        )
        offset = np.where(kind >= selection.POISSON, np.minimum(size, 1), 0)
        # Off the lattice, a single lump is exponential.
        size_sd = np.where((offset == 0) & (review == 0), size, size_sd)
        size_kind = np.where(kind == selection.NORMAL, selection.GAMMA, kind)
        stream = Stream(
            covered=Mixed.fitted(
                kind, np.where(even, through_mean, mean), np.where(even, through_sd, sd)
            ),
            review_mean=np.where(even, review, 0),
            drawn=Mixed.fitted(np.where(flat, selection.NORMAL, kind), drawn_mean, drawn_sd),
            through_review=Mixed.fitted(kind, through_mean, through_sd),
            reviewed=review > 0,
            withdrawal=Mixed.fitted(size_kind, size - offset, size_sd),
            withdrawal_offset=offset,
            flows=demand.in_lumps,
        )
        lump = np.maximum(demand.lump - unit, 0) * demand.in_lumps
        return cls(lead_time, stream, mean, sd, drawn_mean, lump, unit)

    @property
    def covered(self) -> Mixed:
        return self.stream.covered if self.stream else self.lead_time

    def tabulated(self) -> "ProtectionDemand":
        """The same, for a search."""
        stream = self.stream and replace(
            self.stream,
            covered=self.stream.covered.tabulated(),
            drawn=self.stream.drawn.tabulated()
            if self.stream.reviewed.any()
            else self.stream.drawn,
            withdrawal=self.stream.withdrawal.tabulated(),
        )
        return replace(self, lead_time=self.lead_time.tabulated(), stream=stream)

    def ceiling(self) -> Floats:
        """A stock position that no demand passes."""
        return self.covered.ceiling()

    def at_both(self, low: Floats, high: Floats) -> tuple[list[Point], list[Point]]:
        """`at` two arrays in one call, which halves the overhead on a small table."""
        count = len(self.mean)
        cut = low.size // count
        points = self.at(np.concatenate([low.reshape(-1, count), high.reshape(-1, count)]))
        return (
            [Point(*(each[:cut].reshape(low.shape) for each in point)) for point in points],
            [Point(*(each[cut:].reshape(high.shape) for each in point)) for point in points],
        )

    def at(self, x: Floats) -> tuple[Point, Point, Point]:
        """Lead-time, covered and drawn demand. The covered one's second loss is not to be used."""
        lead_time, stream = self.lead_time.at(x), self.stream
        if stream is None:
            return lead_time, lead_time, lead_time
        covered = _where_needed(stream.covered, x, stream.flows, lead_time)
        if (even := stream.review_mean > 0).any():
            per_unit = 1 / np.where(even, stream.review_mean, 1)
            tail = (covered.tail - lead_time.tail) * per_unit
            loss = (covered.loss - lead_time.loss) * per_unit
            second_loss = (covered.second_loss - lead_time.second_loss) * per_unit
            covered = covered._replace(
                tail=np.where(
                    even, np.clip(loss - stream.covered.discrete * tail, 0, 1), covered.tail
                ),
                loss=np.where(even, np.maximum(second_loss, 0), covered.loss),
            )
        return lead_time, covered, _where_needed(stream.drawn, x, stream.reviewed, lead_time)


def _family(demand: Demand) -> np.ndarray:
    """A Poisson stream that waits for a review varies more than Poisson demand does."""
    widened = demand.in_lumps & (demand.kind == selection.POISSON)
    return np.where(widened, selection.NEGATIVE_BINOMIAL, demand.kind)


def _where_needed(distribution: Mixed, x: Floats, needed: Mask, elsewhere: Point) -> Point:
    if needed.all():
        return distribution.at(x)
    if not needed.any():
        return elsewhere
    values, rows = np.array(elsewhere), np.flatnonzero(needed)
    values[..., rows] = distribution.take(rows).at(x[..., rows])
    return Point(*values)
