"""Lead times brought to one unit of time, and demand to one period."""

from collections.abc import Mapping

import numpy as np

from qrcore.inputs.schema import COLUMNS
from workbook.reading.columns.match_headings import SPANS
from workbook.reading.columns.values import Body, Column, days_of
from workbook.reading.history.read import Demand
from workbook.reading.parsing.text import quoted
from workbook.reading.parsing.units import TIME_UNITS, WORKING_DAYS, TimeUnit, declared
from workbook.reading.settings.parse import Values, Written
from workbook.reading.tables.find_header import Header

_UNITS = "days, weeks, months or years"
_PAIRS = {"Lead time unit": ("lead_time", "lead_time_sd"), "Period": ("demand", "demand_sd")}


def settle_units(
    columns: Mapping[str, Column],
    values: Values,
    written: Written,
    demand: Demand,
    body: Body,
    header: Header,
) -> dict[str, TimeUnit | None]:
    """Converts the columns and fills the two settings for units. Gives each column's own unit."""
    stated = written.time_unit("period")
    period, rates = _align("Period", stated, demand.unit, columns, body, header)
    if demand.values is not None and demand.unit is None and period:
        cure = f"Set Period to {_UNITS}, or head the columns with dates."
        body.log.error(demand.where, f"The period of the history is not stated. {cure}")
    if stated and demand.unit and stated is not demand.unit:
        text = f"The history is in {demand.unit.name}, as its headings say. The setting Period "
        level = body.log.note if stated in rates.values() else body.log.warning
        level(demand.where, f"{text}({stated.name}) holds only where no unit is written.")
    lead, spans = _settle_lead_times(columns, values, written, body, header)
    for key, unit in (("period", period), ("lead_time_unit", lead)):
        if unit and values.by_key.get(key) in (
            None,
            *TIME_UNITS,
        ):  # a wrong word is yet to be refused
            values.by_key[key] = unit.name
    return rates | spans


def _settle_lead_times(
    columns: Mapping[str, Column], values: Values, written: Written, body: Body, header: Header
) -> tuple[TimeUnit | None, dict[str, TimeUnit | None]]:
    stated, own = written.time_unit("lead_time_unit"), values.lead_time_unit
    fixed = declared(own) if own and not stated and not _has_unit(columns) else None
    common, units = _align("Lead time unit", stated, fixed, columns, body, header)
    default = values.by_key.get("lead_time")
    if isinstance(default, float) and common:
        unit = own or stated or units.get("lead_time") or common
        values.by_key["lead_time"] = default * (unit.days / common.days)
        if not own and not stated:
            text = f"The setting Lead time was taken in {unit.name}, like the column."
            body.log.note(written.entries["lead_time"].where, text)
    return common, units


def _has_unit(columns: Mapping[str, Column]) -> bool:
    return any(columns[key].meaning.time or columns[key].times for key in SPANS & columns.keys())


def _align(
    setting: str,
    stated: TimeUnit | None,
    fixed: TimeUnit | None,
    columns: Mapping[str, Column],
    body: Body,
    header: Header,
) -> tuple[TimeUnit | None, dict[str, TimeUnit | None]]:
    """Converts a column and its SD in place. Gives their common unit, and the one each was in.

    `stated` is the value of the setting, which holds where a heading says nothing. `fixed` is a
    unit that the result must have: that of the history, which cannot be converted.
    """
    own = {key: columns[key] for key in _PAIRS[setting] if key in columns}
    units = {key: _unit(key, own, setting, stated, body, header) for key in own}
    said = [*filter(None, units.values()), *(u for c in own.values() for u in c.times.values())]
    common = fixed or stated or (declared(said[0]) if said else None)
    if common is None:
        return None, units
    for key, column in own.items():
        days = days_of(column, units[key])
        unknown = np.isnan(days) & ~np.isnan(column.values)
        if unknown.any():
            _refuse_unknown(key, column, unknown, setting, body, header)
        ratio = np.where(np.isnan(days), 1, days / common.days)
        power = {"demand": -1, "demand_sd": -0.5}.get(key, 1)
        column.values = column.values * ratio**power
        if WORKING_DAYS in (units[key], *column.times.values()):
            text = f"{quoted(column.heading.text)} is in working days, taken as 5 in every 7 days."
            body.log.note(header.address(column.heading.column), text)
    return common, units


def _unit(
    key: str,
    own: Mapping[str, Column],
    setting: str,
    stated: TimeUnit | None,
    body: Body,
    header: Header,
) -> TimeUnit | None:
    column, log = own[key], body.log
    where, shown = header.address(column.heading.column), quoted(column.heading.text)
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


def _refuse_unknown(
    key: str, column: Column, unknown: np.ndarray, setting: str, body: Body, header: Header
) -> None:
    """Another column's unit, or another row's, says nothing of this one."""
    heading = COLUMNS[key].heading
    example = f"{heading} ({'per week' if setting == 'Period' else 'weeks'})"
    where = header.address(column.heading.column)
    if column.times:
        where = body.place(column.heading)(int(unknown.argmax()))
    body.log.error(
        where,
        f"The unit of time for {heading} is not stated. Put it in the heading, as "
        f'"{example}", or set {setting} to {_UNITS}.',
    )
