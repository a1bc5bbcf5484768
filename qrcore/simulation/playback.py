"""Plays (r, nQ) policies against single issues of stock: a discrete-event simulation.

All rows advance together, each to its own next event, so the work is in arrays.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, counting_within, round_down, round_up
from qrcore.simulation.issues import Issues


class Played(NamedTuple):
    """Totals for each row, from time 0 to the end."""

    short: Floats
    on_hand: Floats  # the mean over time
    orders: Floats


def order_size(position: Floats, Q: Floats, r: Floats) -> Floats:
    """The least multiple of Q that lifts the stock position above r; nothing where Q is 0."""
    return Q * np.maximum(round_down((r - position) / np.where(Q > 0, Q, np.inf)) + 1, 0)


class Playback:
    """Play runs from `start`, which is at most 0, and is scored from 0 to `end`.

    Stock is reviewed at the multiples of a row's review period; with none, after every issue. A new
    policy takes over at each of the `replans`. An order can be used one lead time after its review.
    """

    def __init__(
        self,
        issues: Issues,
        lead_time: Floats,
        review_period: Floats,
        start: float,
        end: float,
        replans: Sequence[float] = (),
    ) -> None:
        count = len(lead_time)
        self._end, scored = end, issues.time >= 0
        self.demand = np.bincount(issues.row, issues.size * scored, count).astype(float)
        when, size, is_review = _events(issues, review_period, [start, *replans], end)
        row, time = when.real.astype(np.intp), when.imag
        events = np.bincount(row, minlength=count)
        turn = counting_within(events)[1]

        # Events are stored turn by turn, with the busiest rows first, so that a turn is a slice.
        self._busiest = np.argsort(-events, kind="stable")
        self._bounds = np.append(0, np.cumsum(np.bincount(turn)))
        rank = np.argsort(self._busiest)[row]
        place, own = self._bounds[turn] + rank, np.arange(len(row))
        stored = np.empty_like(place)
        stored[place] = own

        # The last event whose order has come by each event; −1 stands for none.
        arrival = when + 1j * lead_time[row]
        delivered = np.minimum(np.searchsorted(arrival, when, "right"), own) - 1
        self._delivered = np.where(delivered >= own - turn, place[delivered], -1)[stored]
        # The last event before each event's order comes.
        self._awaiting = place[np.maximum(np.searchsorted(when, arrival) - 1, own)][stored]
        self._row, self._time, self._arrival = row[stored], time[stored], arrival.imag[stored]
        self._size, self._is_review = size[stored], is_review[stored]
        self._plan = np.searchsorted(replans, self._time + 1e-9, "right")

    def play(self, Q: Floats, r: Floats, opening: Floats, lost_sales: bool) -> Played:
        """Q and r are plans × rows. At the start `opening` is on hand, and nothing on order."""
        row, size = self._row, self._size
        Q, r = Q[self._plan, row] * self._is_review, r[self._plan, row]
        # After each event: the opening stock less all that was taken, and all that was ordered.
        left, supplied = np.zeros((2, len(row) + 1))
        met, ordered = np.empty((2, len(row)))
        now_left, now_supplied = opening[self._busiest], np.zeros(len(opening))
        for first, stop in zip(self._bounds[:-1].tolist(), self._bounds[1:].tolist(), strict=True):
            at, rows = slice(first, stop), slice(stop - first)
            on_hand = np.maximum(now_left[rows] + supplied[self._delivered[at]], 0)
            met[at] = np.minimum(on_hand, size[at])
            left[at] = now_left = now_left[rows] - (met[at] if lost_sales else size[at])
            ordered[at] = order_size(now_left + now_supplied[rows], Q[at], r[at])
            supplied[at] = now_supplied = now_supplied[rows] + ordered[at]

        orders = np.flatnonzero(ordered)
        shelved = np.clip(left[self._awaiting[orders]] + supplied[orders], 0, ordered[orders])
        count, scored = len(opening), self._time >= 0
        held = np.bincount(row[orders], shelved * self._remaining(self._arrival[orders]), count)
        held = held - np.bincount(row, met * self._remaining(self._time), count)
        return Played(
            np.bincount(row, (size - met) * scored, count).astype(float),
            np.maximum(opening + held, 0),
            np.bincount(row[orders], scored[orders], count).astype(float),
        )

    def _remaining(self, time: Floats) -> Floats:
        """The share of the scored time that lies after each moment."""
        return np.clip(1 - time / self._end, 0, 1)


def _events(
    issues: Issues, review_period: Floats, plans: Sequence[float], end: float
) -> tuple[np.ndarray, Floats, np.ndarray]:
    """Row + i·time, which sorts by both; the size of each event; and whether it may order.

    A review can order only if it is the first after an issue or a new plan, so no other is kept.
    """
    count = len(review_period)
    row = np.concatenate([np.repeat(np.arange(count), len(plans)), issues.row])
    when = row + 1j * np.concatenate([np.tile(plans, count), issues.time])
    size = np.concatenate([np.zeros(count * len(plans)), issues.size])
    order = np.argsort(when, kind="stable")
    row, when, size = row[order], when[order], size[order]
    period = review_period[row]
    waits = period > 0
    reviews = row[waits] + 1j * round_up(when.imag[waits], period[waits])
    reviews = reviews[(np.diff(reviews, prepend=-1) != 0) & (reviews.imag < end)]
    kept = (size > 0) | ~waits
    when = np.concatenate([when[kept], reviews])
    size = np.concatenate([size[kept], np.zeros(len(reviews))])
    is_review = np.concatenate([~waits[kept], np.ones(len(reviews), dtype=bool)])
    order = np.argsort(when, kind="stable")
    return when[order], size[order], is_review[order]
