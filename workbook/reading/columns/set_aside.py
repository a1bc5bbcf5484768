"""Columns that give way to a history or a setting, and a Demand that beats a history."""

from collections.abc import Mapping

import numpy as np

from qrcore.arrays import Floats
from qrcore.errors import counted
from workbook.reading.columns.match_headings import is_forecast
from workbook.reading.columns.values import Column
from workbook.reading.history.demand import Demand
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import listed, quoted
from workbook.reading.parsing.units import YEARS
from workbook.reading.settings.parse import Written

# A forecast may well be a third off the past. A total over two years is twice the annual demand.
_FAR = 1.5
_FAR_FOR_FORECAST = 4  # a month's demand taken for a week's
_MOST_DECIMALS = 6
_NEVER_ALL_ZERO = ("demand", "annual_demand", "unit_price", "holding_cost", "shortage_cost")


def set_aside(
    columns: dict[str, Column], history: Demand, written: Written, log: Log
) -> dict[str, str]:
    """Drops the columns that only sum up the history or hold nothing but 0. Gives the reasons."""
    reasons = {}
    has_period = written.time_unit("period") is not None
    if summary := _summary_of_history(columns.get("demand"), history, has_period):
        reasons["demand"] = f"It is the {summary} of the history, which was used instead."
    zeros = [key for key in _NEVER_ALL_ZERO if key in columns and _is_all_zero(columns[key])]
    has_history = history.values is not None and bool((history.values > 0).any())
    # No plan has a holding cost of 0, so beside one the other zeros are placeholders too.
    for key in zeros:
        is_replaced = has_history if key.endswith("demand") else written.text(key)
        if is_replaced or "holding_cost" in zeros:
            reasons[key] = "It holds nothing but 0, so was taken as empty."
    if empty := [columns[key] for key in zeros if key in reasons]:
        names = listed((column.heading.text for column in empty), 8)
        log.warning(empty[0].where, f"Not used, being 0 in every row: {names}.")
    for key in reasons:
        del columns[key]
    return reasons


def _is_all_zero(column: Column) -> bool:
    """An export fills a field that nobody keeps with 0. One row is too few to tell."""
    zeros = int(np.count_nonzero(column.values == 0))
    return zeros > 1 and not np.nan_to_num(column.values).any() and not column.heading.mapping


def _summary_of_history(column: Column | None, history: Demand, has_period: bool) -> str | None:
    """What a Demand with no unit of its own holds, if that is only the total or mean of each row.

    With a Period, a mean is a proper demand, and may have been typed to be used.
    """
    if column is None or history.values is None:
        return None
    if column.meaning.time or column.times or column.heading.mapping:
        return None
    is_given = ~np.isnan(column.values)
    typed, past = column.values[is_given], history.values[is_given]
    if not typed.any() or past.shape[1] < 2:
        return None
    totals = np.nansum(past, axis=1)
    if _is_rounded(typed, totals):
        return "total"
    counts = past.shape[1], np.count_nonzero(~np.isnan(past), axis=1).clip(1)
    is_mean = any(_is_rounded(typed, totals / count) for count in counts)
    return "mean" if is_mean and not has_period else None


def _is_rounded(shown: Floats, exact: Floats) -> bool:
    """Whether the two agree to as many decimals as are shown."""
    decimals = next((n for n in range(_MOST_DECIMALS) if (shown == shown.round(n)).all()), None)
    last_place = 10.0 ** -(_MOST_DECIMALS if decimals is None else decimals)
    return np.allclose(shown, exact, rtol=1e-9, atol=last_place / 2)


def check_against_history(columns: Mapping[str, Column], history: Demand, log: Log) -> None:
    """Demand must already be per period of the history."""
    if history.values is None or history.unit is None:
        return
    past = np.nansum(history.values.clip(0), axis=1) / history.values.shape[1]
    for key, periods in (("demand", 1), ("annual_demand", YEARS.days / history.unit.days)):
        if key not in columns:
            continue
        heading, ratios = columns[key].heading, columns[key].values[past > 0] / past[past > 0]
        doubts = []
        if (ratios > 0).any():
            usual = np.median(ratios[ratios > 0]) / periods
            far = _FAR_FOR_FORECAST if is_forecast(heading.text) else _FAR
            if not 1 / far < usual < far:
                doubts.append(f"is typically {usual:.3g} times what the history shows")
        if zeros := int((ratios == 0).sum()):
            doubts.append(f"is 0 for {counted(zeros, 'component')} with demand in the history")
        if doubts:
            log.warning(
                columns[key].where,
                f"{quoted(heading.text)} was used, but {', and '.join(doubts)}. To plan from the "
                f"history instead, use {log.cures.mapping(heading.text, 'ignore')}.",
            )
