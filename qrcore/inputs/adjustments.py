"""Tells the user of each adjustment to a history: a note on its row, and one message for all."""

from collections.abc import Callable
from functools import cache

import numpy as np

from qrcore.arrays import Indices, Mask
from qrcore.errors import Level, counted
from qrcore.forecasting.cleaning import Cleaned, cut_short
from qrcore.forecasting.record import Prediction, Record
from qrcore.inputs.given import Given
from qrcore.inputs.schema import STATUSES
from qrcore.inputs.timeline import Timeline

MOST_LISTED = 3
OVERRULE = "Each row's note has the details. Set Adjust history to no to overrule it."


class Adjustments:
    def __init__(self, given: Given, timeline: Timeline, record: Record) -> None:
        self.given, self.record, self.recorded = given, record, record.demand
        self.name, self.span = cache(timeline.name), cache(timeline.span)

    def tell(self, made: Prediction, out_of_stock: Mask, has_own: Mask) -> None:
        self.stock_outs(out_of_stock, has_own)
        self.returns(self.record.adjust)
        self.spikes(made.cleaned)
        self.gaps(made.cleaned)
        self.launches(made.launched)
        expected = has_own | (self.given.choices("status") == STATUSES.index("discontinued"))
        self.silences(made.ended & ~expected, made.lapsed & ~expected)
        self.unfinished()

    def stock_outs(self, out: Mask, has_own: Mask) -> None:
        def note(row: int) -> str:
            periods = np.flatnonzero(out[:, row])
            return f"Out of stock, so demand is not known, in {self._runs(periods)}."

        text = f"{counted(out, 'period')} out of stock, for {{rows}}, taken as unknown demand."
        self._tell("note", out, note, text)
        self.given.remark(
            "warning",
            out.any(axis=0) & np.isnan(self.recorded).all(axis=0) & ~has_own,
            "history",
            "No demand is known for {rows}, out of stock throughout, so it is taken to be 0. "
            "Enter a Demand and a Demand SD to have it stocked.",
        )

    def returns(self, netted: Mask) -> None:
        returned = self.recorded < 0

        def note(row: int) -> str:
            periods = np.flatnonzero(returned[:, row]).tolist()
            each = [f"{_amount(-self.recorded[t, row])} in {self.name(t)}" for t in periods]
            rule = "netted against earlier demand" if netted[row] else "counted as no demand"
            return f"Returns {rule}: {_listed(each)}."

        text = (
            f"The history has {counted(returned, 'negative value')} (returns), for {{rows}}. "
            "A return is netted against earlier demand, unless Adjust history is no."
        )
        self._tell("note", returned, note, text)

    def spikes(self, cleaned: Cleaned) -> None:
        def note(row: int) -> str:
            each = [
                f"{_amount(self.recorded[t, row])} in {self.name(t)} is counted as "
                f"{_amount(cleaned.demand[t, row])}"
                for t in np.flatnonzero(cleaned.spikes[:, row]).tolist()
            ]
            return f"A spike, taken for a one-off order: {_listed(each)}."

        text = f"A spike far above all other demand was damped for {{rows}}. {OVERRULE}"
        self._tell("warning", cleaned.spikes, note, text)

    def gaps(self, cleaned: Cleaned) -> None:
        def note(row: int) -> str:
            periods = np.flatnonzero(cleaned.gaps[:, row])
            sold = _amount(self.recorded[periods, row].sum())
            return (
                f"A run of zeros looks like a stock-out, and is left out: {self._runs(periods)}, "
                f"with {sold} sold."
            )

        text = (
            "A run of zeros in steady demand was taken for a stock-out, and left out, for {rows}. "
            f"An In stock table would settle it. {OVERRULE}"
        )
        self._tell("warning", cleaned.gaps, note, text)

    def launches(self, launched: Mask) -> None:
        first = (self.recorded > 0).argmax(axis=0).tolist()

        def note(row: int) -> str:
            before = counted(first[row], "period")
            return f"Launched in {self.name(first[row])}; left out: the {before} before."

        text = f"The time before the first sale is left out for {{rows}}, as new. {OVERRULE}"
        self._tell("note", launched, note, text)

    def silences(self, ended: Mask, lapsed: Mask) -> None:
        last = (len(self.recorded) - 1 - (self.recorded[::-1] > 0).argmax(axis=0)).tolist()

        def since(row: int) -> str:
            amount = _amount(self.recorded[last[row], row])
            return f"Nothing sold since {amount} in {self.name(last[row])}"

        text = (
            "No demand is forecast for {rows} that stopped selling. If the cause was a stock-out, "
            f"mark those periods in an In stock table. {OVERRULE}"
        )
        self._tell("warning", ended, lambda row: f"{since(row)}: taken to have ended.", text)
        text = (
            "The history ends in an unlikely run of zeros for {rows}, which lowers the forecast. "
            "If the cause was a stock-out, mark those periods in an In stock table."
        )
        self._tell("warning", lapsed, lambda row: f"{since(row)}. Is it out of stock?", text)

    def unfinished(self) -> None:
        if cut_short(self.recorded, self.record.year):
            text = (
                f"Most components sold far less in {self.name(len(self.recorded) - 1)}, the last "
                "period, which lowers the forecast. If it was not over when the history was "
                "exported, set Today to the day of the export, or leave that period out."
            )
            self.given.say("warning", "history", text)

    def _tell(self, level: Level, marked: Mask, note: Callable[[int], str], text: str) -> None:
        """Of the rows that are `marked`, or that have a period that is."""
        notes, rows = self.given.notes, np.atleast_2d(marked).sum(axis=0) > 0
        for row in np.flatnonzero(rows).tolist():
            notes[row] = f"{notes[row]} {note(row)}" if notes[row] else note(row)
        self.given.remark(level, rows, "history", text)

    def _runs(self, periods: Indices) -> str:
        breaks = np.diff(periods) > 1
        firsts, lasts = periods[np.append(True, breaks)], periods[np.append(breaks, True)]
        return _listed([*map(self.span, firsts.tolist(), lasts.tolist())])


def _listed(parts: list[str]) -> str:
    earlier = len(parts) - MOST_LISTED
    return "; ".join(parts[-MOST_LISTED:]) + (f"; and {earlier:,} earlier" if earlier > 0 else "")


def _amount(quantity: float) -> str:
    return f"{quantity:,.0f}" if abs(quantity) >= 100 else f"{quantity:.3g}"
