"""Lead times, review periods and shelf lives brought to one unit, and demand to one period."""

from collections.abc import Mapping, MutableMapping

import numpy as np

from qrcore.inputs.schema import COLUMNS
from workbook.reading.columns.match_headings import LEAD_TIMES, SPANS
from workbook.reading.columns.values import Column, days_of
from workbook.reading.history.demand import Demand
from workbook.reading.messages.cures import UNIT_EXAMPLES
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import quoted
from workbook.reading.parsing.units import DAYS, TIME_UNITS, WORKING_DAYS, TimeUnit, declared
from workbook.reading.settings.parse import Values, Written

_UNITS = "days, weeks, months or years"
_PAIRS = {"Lead time unit": ("lead_time", "lead_time_sd"), "Period": ("demand", "demand_sd")}


def settle_units(
    columns: MutableMapping[str, Column],
    values: Values,
    written: Written,
    demand: Demand,
    log: Log,
) -> dict[str, TimeUnit | None]:
    """Converts the columns and fills the two settings for units. Gives each column's own unit."""
    stated = written.time_unit("period")
    period, rates = _align("Period", stated, demand.unit, columns, log)
    if demand.values is not None and demand.unit is None and period:
        cure = f"Set Period to {_UNITS}, or head the columns with dates."
        log.error(
            demand.where,
            f"The period of the history is not stated. {cure}",
            UNIT_EXAMPLES["period"],
            key="period",
        )
    if stated and demand.unit and stated is not demand.unit:
        text = f"The history is in {demand.unit.name}, as its headings say. The setting Period "
        level = log.note if stated in rates.values() else log.warning
        level(demand.where, f"{text}({stated.name}) holds only where no unit is written.")
    lead, spans = _settle_lead_times(columns, values, written, log)
    bare = written.time_unit("lead_time_unit") or spans.get("lead_time")
    bare = bare or values.units.get("lead_time") or lead
    lead = lead or _unit_without_lead_time(columns, values)
    spans |= _settle_other_spans(columns, lead, bare, log)
    _settle_review_setting(values, written, lead, bare, log)
    for key, unit in (("period", period), ("lead_time_unit", lead)):
        # A wrong word is left, to be refused.
        if unit and values.by_key.get(key) in (None, *TIME_UNITS):
            values.by_key[key] = unit.name
    return rates | spans


def _settle_lead_times(
    columns: Mapping[str, Column], values: Values, written: Written, log: Log
) -> tuple[TimeUnit | None, dict[str, TimeUnit | None]]:
    stated, own = written.time_unit("lead_time_unit"), values.units.get("lead_time")
    fixed = declared(own) if own and not stated and not _has_unit(columns) else None
    common, units = _align("Lead time unit", stated, fixed, columns, log)
    default = values.by_key.get("lead_time")
    if isinstance(default, float) and common:
        unit = own or stated or units.get("lead_time") or common
        values.by_key["lead_time"] = default * (unit.days / common.days)
        if not own and not stated:
            text = f"The setting Lead time was taken in {unit.name}, like the column."
            log.note(written.entries["lead_time"].where, text)
    return common, units


def _has_unit(columns: Mapping[str, Column]) -> bool:
    own = [columns[key] for key in LEAD_TIMES & columns.keys()]
    return any(column.meaning.time or column.times for column in own)


def _unit_without_lead_time(columns: Mapping[str, Column], values: Values) -> TimeUnit | None:
    """Days, where only other times need a unit. They must not lend theirs to a bare lead time."""
    if LEAD_TIMES & columns.keys() or values.by_key.get("lead_time") is not None:
        return None
    others = [columns[key] for key in SPANS & columns.keys()]
    has_unit = "review_period" in values.units or any(c.meaning.time or c.times for c in others)
    return DAYS if has_unit else None


def _settle_other_spans(
    columns: MutableMapping[str, Column], common: TimeUnit | None, bare: TimeUnit | None, log: Log
) -> dict[str, TimeUnit | None]:
    """Review period and Shelf life in the `common` unit. A `bare` number is in the lead time's."""
    units: dict[str, TimeUnit | None] = {}
    for key in sorted((SPANS - LEAD_TIMES) & columns.keys()):
        column, shown = columns[key], quoted(columns[key].heading.text)
        units[key] = unit = column.meaning.time or bare
        days, is_given = days_of(column, unit), np.nan_to_num(column.values) != 0
        unknown = is_given & np.isnan(days)
        if common and not unknown.any():
            column.values = np.where(is_given, column.values * days / common.days, column.values)
            is_bare = not column.meaning.time and len(column.times) < is_given.sum()
            if bare and is_bare and column.is_lenient:
                text = f"{shown} has no unit, so was taken in {bare.name}, like the lead time."
                log.warning(column.where, f"{text} If that is wrong, put its unit in its heading.")
        elif column.is_lenient and is_given.any():
            lacking = "it has no unit of time" if unknown.any() else "the lead time has no unit"
            log.warning(
                column.where, f"{shown} was not used, as {lacking}. Put one in its heading."
            )
            del columns[key]
        elif is_given.any():
            _refuse_unknown(key if common else "lead_time", column, unknown, "Lead time unit", log)
    return units


def _settle_review_setting(
    values: Values, written: Written, common: TimeUnit | None, bare: TimeUnit | None, log: Log
) -> None:
    review, unit = values.by_key.get("review_period"), values.units.get("review_period") or bare
    if not review or not isinstance(review, float):
        return
    if common and unit:
        values.by_key["review_period"] = review * unit.days / common.days
    else:
        subject = "lead time" if unit else "Review period"
        text = f"The unit of time for {subject} is not stated. Set Lead time unit to {_UNITS}."
        where = written.entries["review_period"].where
        log.error(where, text, UNIT_EXAMPLES["lead_time_unit"], key="lead_time_unit")


def _align(
    setting: str,
    stated: TimeUnit | None,
    fixed: TimeUnit | None,
    columns: Mapping[str, Column],
    log: Log,
) -> tuple[TimeUnit | None, dict[str, TimeUnit | None]]:
    """Converts a column and its SD in place. Gives their common unit, and the one each was in.

    `stated` is the value of the setting, which holds where a heading says nothing. `fixed` is a
    unit that the result must have: that of the history, which cannot be converted.
    """
    own = {key: columns[key] for key in _PAIRS[setting] if key in columns}
    units = {key: _unit(key, own, setting, stated, log) for key in own}
    said = [*filter(None, units.values()), *(u for c in own.values() for u in c.times.values())]
    common = fixed or stated or (declared(said[0]) if said else None)
    if common is None:
        return None, units
    for key, column in own.items():
        days = days_of(column, units[key])
        unknown = np.isnan(days) & ~np.isnan(column.values)
        if unknown.any():
            _refuse_unknown(key, column, unknown, setting, log)
        ratio = np.where(np.isnan(days), 1, days / common.days)
        power = {"demand": -1, "demand_sd": -0.5}.get(key, 1)
        column.values = column.values * ratio**power
        if WORKING_DAYS in (units[key], *column.times.values()):
            text = f"{quoted(column.heading.text)} is in working days, taken as 5 in every 7 days."
            log.note(column.where, text)
    return common, units


def _unit(
    key: str,
    own: Mapping[str, Column],
    setting: str,
    stated: TimeUnit | None,
    log: Log,
) -> TimeUnit | None:
    column = own[key]
    where, shown = column.where, quoted(column.heading.text)
    partner = next((other for name, other in own.items() if name != key), None)
    partners = partner.meaning.time if partner else None
    if unit := column.meaning.time:
        if stated and stated is not unit:
            text = f"{shown} is in {unit.name}, as its heading says. The setting {setting} "
            log.note(where, f"{text}({stated.name}) holds only where no unit is written.")
        return unit
    if partner and partners and len(column.times) < len(column.values) and stated is not partners:
        other = f"{quoted(partner.heading.text)} is in {partners.name}"
        if stated:
            text = (
                f"{shown} was taken in {stated.name}, as the setting {setting} says, but {other}."
            )
            log.warning(where, f"{text} If that is wrong, put its unit in its heading.")
        else:
            log.note(where, f"{shown} was taken in {partners.name}, since {other}.")
    return stated or partners


def _refuse_unknown(key: str, column: Column, unknown: np.ndarray, setting: str, log: Log) -> None:
    """Another column's unit, or another row's, says nothing of this one."""
    heading = COLUMNS[key].heading
    example = f"{heading} ({'per week' if setting == 'Period' else 'weeks'})"
    remedy = UNIT_EXAMPLES["period" if setting == "Period" else "lead_time_unit"]
    where = column.place(int(unknown.argmax())) if column.times else column.where
    log.error(
        where,
        f"The unit of time for {heading} is not stated. Put it in the heading, as "
        f'"{example}", or set {setting} to {_UNITS}.',
        remedy,
        key=remedy.key,
    )
