"""Percentages, which people write as 95%, 0.95 or 95."""

from collections.abc import Callable

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.inputs.fields import Field
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import text_of
from workbook.reading.parsing.units import YEARS, TimeUnit

# A target or a confidence of 1.5 or 9 is a slip, and is left for the check of its range.
_LEAST_BARE_TARGET = 50
_MOST_BARE_RATE = 5  # above it, a holding rate with no sign is in percent


def as_shares(
    field: Field,
    values: Floats,
    has_sign: Mask,
    says_percent: bool,
    per: TimeUnit | None,
    place: Callable[[int], str],
    log: Log,
) -> Floats:
    """`has_sign` marks the values that were written with %, and so are shares already."""
    bare = np.where(has_sign, np.nan, values)
    if field.key == "holding_rate":
        in_percent = _rates_in_percent(field, bare, says_percent, per, place, log)
    else:
        in_percent = (bare >= _LEAST_BARE_TARGET) & (bare <= 100)
    if in_percent.any():
        first = int(in_percent.argmax())
        shown = text_of(float(values[first]))
        others = f", and likewise {in_percent.sum() - 1:,} more" if in_percent.sum() > 1 else ""
        log.note(place(first), f"{field.heading} {shown} was read as {shown}%{others}.")
    # Rounding makes 97.5 the very same number as 0.975.
    return np.where(in_percent, np.round(np.where(in_percent, values, 0) / 100, 15), values)


def _rates_in_percent(
    field: Field,
    bare: Floats,
    says_percent: bool,
    per: TimeUnit | None,
    place: Callable[[int], str],
    log: Log,
) -> Mask:
    """A cell that shows 20% holds 0.2, so below 1 a value is a share even under "(%)"."""
    is_short = per is not None and per is not YEARS
    all_percent = says_percent or is_short or bool((bare > _MOST_BARE_RATE).any())
    in_percent = (bare >= 1 if all_percent else np.zeros(len(bare), bool)) & (bare < 1e3)
    small = (bare > 0) & (bare < 1)
    if small.any() and in_percent.any() and (says_percent or is_short):
        first = int(small.argmax())
        shown = text_of(float(bare[first]))
        log.error(
            place(first),
            f"{field.heading} is {shown} among values in percent, so it may be {shown}% or "
            f"{100 * bare[first]:.10g}%. Write every value in the column with a % sign.",
        )
    return in_percent


def warn_of_high_rates(yearly: Floats, place: Callable[[int], str], log: Log) -> None:
    if (high := (yearly >= 1) & (yearly < _MOST_BARE_RATE)).any():
        first = int(high.argmax())
        text = (
            f"Holding rate was read as {yearly[first]:.0%} of the price a year, which is unusual."
        )
        log.warning(place(first), f"{text} If you meant less, write it with a % sign.")
