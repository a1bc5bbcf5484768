"""D, μ and σ: as typed, or from demand per period or the history, with the lead time."""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.distributions import selection
from qrcore.inputs import history as histories
from qrcore.inputs.fields import DAYS_IN, LARGEST
from qrcore.inputs.given import Given
from qrcore.inputs.problem import Record

_UNITS = "days, weeks, months or years"
_RATES = ("annual_demand", "demand", "history")


class Demand(NamedTuple):
    annual: Floats
    mean: Floats
    sd: Floats
    record: Record | None


def derive(given: Given, kind: np.ndarray) -> Demand:
    annual, mean, sd = map(
        given.typed, ("annual_demand", "lead_time_demand", "lead_time_demand_sd")
    )
    typed = Demand(annual, mean, sd, None)
    in_own_terms = (
        given.history is not None
        or given.settings.lead_time is not None
        or any(key in given.columns for key in ("demand", "demand_sd", "lead_time", "lead_time_sd"))
    )
    demand = _from_own_terms(given, typed) if in_own_terms else typed
    if (poisson := (kind == selection.POISSON) & np.isnan(demand.sd)).any():
        demand = demand._replace(sd=np.where(poisson, np.sqrt(demand.mean), demand.sd))
    _require(given, demand)
    return demand


def _from_own_terms(given: Given, typed: Demand) -> Demand:
    history = histories.cleaned(given)
    periods, seen_mean, seen_sd = histories.moments(
        np.full((1, given.count), np.nan) if history is None else history
    )
    needs_lead_time = np.isnan(typed.mean) | np.isnan(typed.sd)
    lead_time, lead_time_sd = given.or_setting("lead_time"), given.filled("lead_time_sd", 0.0)
    has_lead_time = ~np.isnan(lead_time)
    uses_period = (
        history is not None
        or (
            given.has("demand") & (needs_lead_time | np.isnan(typed.annual))
            | given.has("demand_sd") & np.isnan(typed.sd)
        ).any()
    )
    period = _days(given, "period", "demand and its history", uses_period)
    uses_lead_time = (has_lead_time & (needs_lead_time | (history is not None))).any()
    in_periods = _days(given, "lead_time_unit", "lead time", uses_lead_time) / period

    per_year = DAYS_IN["years"] / period
    rate = given.filled(
        "demand", np.where(np.isnan(typed.annual), seen_mean, typed.annual / per_year)
    )
    T = lead_time * in_periods
    variance = T * given.filled("demand_sd", seen_sd) ** 2 + (rate * lead_time_sd * in_periods) ** 2
    annual = given.filled("annual_demand", rate * per_year)
    mean = given.filled("lead_time_demand", np.where(rate == 0, 0, rate * T))
    sd = given.filled("lead_time_demand_sd", np.sqrt(variance))

    _remark_on_overlaps(given, typed, rate * per_year, has_lead_time)
    if history is None:
        return Demand(annual, mean, sd, None)
    estimated = np.isnan(typed.sd) & ~given.has("demand_sd") & (annual > 0)
    histories.warn_if_short(given, periods, estimated)
    given.note(
        estimated & ~np.isnan(typed.annual) & np.isnan(typed.mean) & ~given.has("demand"),
        "Lead-time demand follows the annual demand typed in, not the history's mean.",
    )
    given.remark(
        "warning",
        estimated & (seen_mean == 0),
        "history",
        "The history is all 0 for {rows} with demand typed in, so that demand is planned "
        "as if it never varied. Enter a Demand SD.",
    )
    rate_typed = ~np.isnan(typed.annual) | ~np.isnan(typed.mean) | given.has("demand")
    T = np.where(has_lead_time, T, mean / np.where(rate > 0, rate, np.inf))
    return Demand(
        annual,
        mean,
        sd,
        Record(history, T, rate, rate_typed, estimated & (seen_mean > 0) & (rate > 0)),
    )


def _days(given: Given, key: str, subject: str, needed: bool | np.bool_) -> float:
    unit = getattr(given.settings, key)
    if unit is None and needed:
        example, setting = (
            ("Demand (per week)", "Period")
            if key == "period"
            else ("Lead time (weeks)", "Lead time unit")
        )
        given.say(
            "error",
            key,
            f"The unit of time for {subject} is not stated. Put it in the "
            f'heading, as "{example}", or set {setting} to {_UNITS}.',
        )
    return DAYS_IN[unit or "days"]


def _remark_on_overlaps(given: Given, typed: Demand, annual: Floats, has_lead_time: Mask) -> None:
    has_sd = ~np.isnan(typed.sd)
    if given.history is None:
        given.remark(
            "note",
            has_lead_time & has_sd & ~np.isnan(typed.mean),
            "lead_time",
            "Lead time is not used for {rows} with lead-time demand and its SD typed in.",
        )
    for key, heading in (("demand_sd", "Demand SD"), ("lead_time_sd", "Lead time SD")):
        given.remark(
            "note",
            given.has(key) & has_sd,
            key,
            f"{heading} is not used for {{rows}} with Lead-time demand SD typed in.",
        )
    given.remark(
        "warning",
        np.abs(annual - typed.annual) > 0.05 * typed.annual,
        "annual_demand",
        "Annual demand and Demand differ by more than 5% for {rows}. Costs follow the "
        "first and lead-time demand the second. Clear the one that is wrong.",
    )


def _require(given: Given, demand: Demand) -> None:
    given.require(
        np.isnan(demand.annual),
        "annual_demand",
        "Enter it, or Demand per period, or give a history.",
        _RATES,
    )
    wanted = demand.annual != 0
    no_mean, no_sd = wanted & np.isnan(demand.mean), wanted & np.isnan(demand.sd)
    if no_mean.any() or no_sd.any():
        no_lead_time = ~given.has("lead_time") & (given.settings.lead_time is None)
        in_papers_terms = given.has("lead_time_demand") | given.has("lead_time_demand_sd")
        in_papers_terms |= in_papers_terms.any() and not given.has("lead_time").any()
        has_spread = given.has("demand_sd") | (given.history is not None)
        lacks_lead_time = no_lead_time & np.where(in_papers_terms, no_sd & has_spread, True)
        lacks_lead_time &= no_mean | no_sd
        given.require(
            lacks_lead_time,
            "lead_time",
            "Enter it with its unit, or as a setting, or give Lead-time demand and its SD.",
            ("lead_time_demand", "lead_time_demand_sd"),
        )
        given.require(
            no_mean & no_lead_time & ~lacks_lead_time,
            "lead_time_demand",
            "Enter it, or a Lead time.",
            ("lead_time",),
        )
        no_sd &= ~lacks_lead_time & ~(np.isnan(demand.annual) & has_spread)
        on_demand = ~in_papers_terms & (given.has("demand") | (given.history is not None))
        given.require(
            no_sd & on_demand,
            "demand_sd",
            "Enter it (0 if demand never varies), or "
            f"give a history of at least {histories.FEWEST_PERIODS} periods.",
            ("lead_time_demand_sd", "history"),
        )
        given.require(
            no_sd & ~on_demand,
            "lead_time_demand_sd",
            "Enter it (0 if demand never varies), or a Demand SD and a Lead time, or a history.",
            ("demand_sd",),
        )
    too_large = (demand.annual > LARGEST) | (demand.mean > LARGEST) | (demand.sd > LARGEST)
    given.refuse(too_large, "demand", "Demand is too large to plan with. Use a larger unit.")
