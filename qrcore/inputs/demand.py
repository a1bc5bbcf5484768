"""Each row's demand: as typed, or from demand per period or the history, with the lead time."""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.distributions import selection
from qrcore.inputs import history as histories
from qrcore.inputs.fields import DAYS_IN, LARGEST
from qrcore.inputs.given import Given

_UNITS = "days, weeks, months or years"
_RATES = ("annual_demand", "demand", "history")
_PER_PERIOD = ("demand", "demand_sd", "lead_time", "lead_time_sd", "review_period", "shelf_life")
# Out of season, orders are still sized for this share of the year's mean rate.
_SLOWEST_PACE = 0.05


class Figures(NamedTuple):
    """Named as in `problem.Demand` and `problem.Terms`."""

    annual: Floats
    pace: Floats
    mean: Floats
    sd: Floats
    review_mean: Floats
    lump: Floats
    level_variance: Floats
    lead_time: Floats
    review_period: Floats
    shelf_demand: Floats  # over the shelf life that follows the lead time; NaN where there is none
    estimated: Mask  # the spread comes from the history
    history: histories.Estimate | None = None
    period_days: float = 1.0


def derive(given: Given, kind: np.ndarray, needed: Mask) -> Figures:
    """Only `needed` rows must have a lead time and a spread."""
    annual, mean, sd = map(
        given.typed, ("annual_demand", "lead_time_demand", "lead_time_demand_sd")
    )
    settings, zero, blank = (
        given.settings,
        *(np.broadcast_to(x, given.count) for x in (0.0, np.nan)),
    )
    in_own_terms = (
        given.history is not None
        or (settings.lead_time, settings.review_period, settings.demand_variability) != (None,) * 3
        or any(key in given.columns for key in _PER_PERIOD)
    )
    figures = Figures(
        annual, annual, mean, sd, zero, zero, zero, blank, zero, blank, given.nobody()
    )
    if in_own_terms:
        figures = _from_own_terms(given, figures, kind == selection.POISSON)
    elif given.has("on_hand").any():
        figures = figures._replace(lead_time=_ratio(mean * DAYS_IN["years"], annual))
    if (poisson := (kind == selection.POISSON) & np.isnan(figures.sd)).any():
        figures = figures._replace(sd=np.where(poisson, np.sqrt(figures.mean), figures.sd))
    _require(given, figures, needed, kind == selection.POISSON)
    return figures


def _from_own_terms(given: Given, typed: Figures, poisson: Mask) -> Figures:
    """Time is counted in periods here."""
    lead_time, review = given.or_setting("lead_time"), given.or_setting("review_period")
    has_lead_time, review = ~np.isnan(lead_time), np.nan_to_num(review)
    period, in_periods = _clocks(given, typed, has_lead_time, review)
    per_year = DAYS_IN["years"] / period
    typed_rate = given.filled("demand", typed.annual / per_year)
    L, R = lead_time * in_periods, review * in_periods
    history = histories.estimate(
        given, period, np.where(has_lead_time, L, _ratio(typed.mean, typed_rate)) + R, typed_rate
    )

    def demand_over(periods: Floats | float) -> Floats:
        return history.forecast.cumulative(periods) if history else typed_rate * periods

    rate = demand_over(per_year) / per_year
    annual = given.filled("annual_demand", rate * per_year)
    pace = np.maximum(history.forecast.pace, _SLOWEST_PACE * rate) if history else rate
    mean = given.filled("lead_time_demand", np.where(rate == 0, 0, demand_over(L)))
    has_sd = ~np.isnan(typed.sd)
    lump, level_variance, estimated = _dispersion(given, history, rate, period, has_sd)
    lump = np.where(poisson & np.isnan(lump), 1, lump)
    # Where μ is typed beside a lead time, the spread is still that of the lead time.
    over_lead_time = np.where(rate == 0, 0, demand_over(L))
    variance = over_lead_time * (lump + level_variance * over_lead_time)
    variance += (pace * given.filled("lead_time_sd", 0.0) * in_periods) ** 2
    sd = given.filled("lead_time_demand_sd", np.sqrt(variance))
    lump = np.where(has_sd & (mean > 0), _ratio(sd**2, mean), np.nan_to_num(lump))
    L = np.where(has_lead_time, L, _ratio(mean, pace))

    def demand_after_lead_time(periods: Floats) -> Floats:
        start = np.nan_to_num(L)
        return np.maximum(demand_over(start + periods) - demand_over(start), 0)

    _remark_on_overlaps(given, typed, rate * per_year, has_lead_time)
    estimated &= annual > 0
    if history:
        _remark_on_history(given, typed, history, estimated)
    return Figures(
        annual=annual,
        pace=np.where(np.isnan(typed.annual), pace * per_year, annual * _ratio(pace, rate)),
        mean=mean,
        sd=sd,
        review_mean=demand_after_lead_time(R) if R.any() else R,
        lump=lump,
        level_variance=level_variance,
        lead_time=L * period,
        review_period=R * period,
        shelf_demand=demand_after_lead_time(given.typed("shelf_life") * in_periods),
        estimated=estimated,
        history=history,
        period_days=period,
    )


def _clocks(
    given: Given, typed: Figures, has_lead_time: Mask, review: Floats
) -> tuple[float, float]:
    """The days in a period, and the periods in a unit of lead time."""
    has_history = given.history is not None
    needs_lead_time = np.isnan(typed.mean) | np.isnan(typed.sd)
    timed = (review > 0) | given.has("shelf_life")
    uses_period = (
        given.has("demand") & (needs_lead_time | timed | np.isnan(typed.annual))
        | given.has("demand_sd") & np.isnan(typed.sd)
    ).any()
    period = _days(given, "period", "demand and its history", has_history or uses_period)
    dates_orders = has_history | given.has("on_hand")
    uses_lead_time = (timed | has_lead_time & (needs_lead_time | dates_orders)).any()
    return period, _days(given, "lead_time_unit", "lead time", uses_lead_time) / period


def _dispersion(
    given: Given, history: histories.Estimate | None, rate: Floats, period: float, has_sd: Mask
) -> tuple[Floats, Floats, Mask]:
    """The lump and the level variance, and where they come from the history."""
    lump = np.where(rate == 0, 0, _ratio(given.typed("demand_sd") ** 2, rate))
    level_variance, estimated = np.zeros(given.count), given.nobody()
    if history:
        estimated = ~given.has("demand_sd") & ~has_sd & ~np.isnan(history.forecast.lump)
        lump = np.where(estimated, history.forecast.lump, lump)
        level_variance = np.where(estimated, history.forecast.level_variance, 0)
    if (variability := given.settings.demand_variability) is not None:
        assumed = np.isnan(lump) & ~has_sd & (rate > 0)
        lump = np.where(assumed, variability**2 * rate * DAYS_IN["months"] / period, lump)
        given.note(assumed, "Its SD is assumed, from the setting Demand variability.")
        if not assumed.any():
            text = "Demand variability is not used: every row has an SD or a history of its own."
            given.say("warning", "demand_variability", text)
    return lump, level_variance, estimated


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return top / np.where(bottom > 0, bottom, np.nan)


def _remark_on_history(
    given: Given, typed: Figures, history: histories.Estimate, estimated: Mask
) -> None:
    given.note(
        estimated & ~np.isnan(typed.annual) & np.isnan(typed.mean) & ~given.has("demand"),
        "Lead-time demand follows the annual demand typed in, not the history's mean.",
    )
    given.remark(
        "warning",
        estimated & (history.forecast.lump == 0) & ~np.nansum(history.demand, axis=0).astype(bool),
        "history",
        "The history is all 0 for {rows} with demand typed in, so that demand is planned "
        "as if it never varied. Enter a Demand SD.",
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


def _remark_on_overlaps(given: Given, typed: Figures, annual: Floats, has_lead_time: Mask) -> None:
    has_sd = ~np.isnan(typed.sd)
    if given.history is None:
        given.remark(
            "note",
            has_lead_time & has_sd & ~np.isnan(typed.mean) & ~given.has("on_hand"),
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


def _require(given: Given, demand: Figures, needed: Mask, poisson: Mask) -> None:
    given.require(
        np.isnan(demand.annual) & needed,
        "annual_demand",
        "Enter it, or Demand per period, or give a history.",
        _RATES,
    )
    wanted = (demand.annual != 0) & needed
    no_mean, no_sd = wanted & np.isnan(demand.mean), wanted & np.isnan(demand.sd)
    if no_mean.any() or no_sd.any():
        no_lead_time = ~given.has("lead_time") & (given.settings.lead_time is None)
        in_papers_terms = given.has("lead_time_demand") | given.has("lead_time_demand_sd")
        in_papers_terms |= in_papers_terms.any() and not given.has("lead_time").any()
        has_spread = given.has("demand_sd") | (
            given.history is not None or given.settings.demand_variability is not None
        )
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
        # Where the SD follows from the demand, a missing demand is the one cause.
        no_sd &= ~lacks_lead_time & ~(np.isnan(demand.annual) & (has_spread | poisson))
        on_demand = ~in_papers_terms & (given.has("demand") | (given.history is not None))
        given.require(
            no_sd & on_demand,
            "demand_sd",
            "Enter it (0 if demand never varies), give a history of at least "
            f"{histories.FEWEST_PERIODS} periods, or set Demand variability, such as 0.5.",
            ("lead_time_demand_sd", "history"),
        )
        given.require(
            no_sd & ~on_demand,
            "lead_time_demand_sd",
            "Enter it (0 if demand never varies), or a Demand SD and a Lead time, or a history; "
            "or set Demand variability, such as 0.5.",
            ("demand_sd",),
        )
    too_large = (demand.annual > LARGEST) | (demand.mean > LARGEST) | (demand.sd > LARGEST)
    given.refuse(too_large, "demand", "Demand is too large to plan with. Use a larger unit.")
