"""Which model costs each row, whether its demand comes in lumps, and which distribution it has."""

from dataclasses import replace

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.distributions import selection
from qrcore.inputs.demand import Figures
from qrcore.inputs.given import Given
from qrcore.inputs.problem import LEE_LEE, LONG_RUN, Demand

# Typed demand whose lumps are below this share of the lead-time demand flows evenly: they would
# move r by under a twentieth of σ.
_EVEN_FLOW = 0.01
# Covered demand is as good as normal below this SD over its mean. Above this SD, counting whole
# units changes nothing.
_NEARLY_NORMAL, _MANY_UNITS = 0.15, 15
# Whole units vary at least as much as this, for each unit of their mean, unless they are regular.
_NEARLY_POISSON, _FEW_UNITS = 0.9, 3


def model_of(
    given: Given, figures: Figures, asked: np.ndarray, could: Mask, in_family: Mask
) -> np.ndarray:
    """`could` rows have a shortage cost, and no target or cap."""
    by_paper = could & (asked <= selection.NORMAL)
    if given.settings.method != "paper":
        classical = given.has("lead_time_demand_sd") | (asked == selection.NORMAL)
        if not classical.all():
            classical |= selection.normal_fits(figures.mean, figures.sd) & (
                figures.lump <= figures.mean
            )
        by_paper &= in_family | classical & ~figures.estimated
        by_paper &= (figures.review_period == 0) & (not given.settings.lost_sales)
    return np.where(by_paper, np.int8(LEE_LEE), np.int8(LONG_RUN))


def demand_of(
    given: Given, figures: Figures, asked: np.ndarray, model: np.ndarray, correlation: Floats
) -> Demand:
    classical = given.has("lead_time_demand_sd") | (asked == selection.NORMAL)
    in_lumps = figures.review_mean > 0
    if not classical.all():
        in_lumps |= ~classical & (figures.lump > _EVEN_FLOW * figures.mean * ~figures.estimated)
    kind = np.where(model == LEE_LEE, np.int8(selection.NORMAL), asked)
    if (open_choice := (kind == selection.AUTO) & ~in_lumps).any():
        fitting = selection.fitting(figures.mean, figures.sd, given.settings.whole_units)
        kind = np.where(open_choice, fitting, kind)
    demand = Demand(
        annual=figures.annual,
        pace=figures.pace,
        mean=figures.mean,
        sd=figures.sd,
        review_mean=figures.review_mean,
        lump=figures.lump,
        level_variance=figures.level_variance,
        in_lumps=in_lumps,
        counted=kind >= selection.POISSON,
        correlation=correlation,
        kind=kind,
    )
    return _in_lumps(given, figures, demand) if in_lumps.any() else demand


def _in_lumps(given: Given, figures: Figures, demand: Demand) -> Demand:
    kind, poisson = demand.kind, demand.in_lumps & (demand.kind == selection.POISSON)
    counted = demand.counted | demand.in_lumps & _in_whole_units(given, figures)
    mean, sd = replace(demand, counted=counted).covered_moments()
    countable = (demand.lump >= _NEARLY_POISSON) | (mean < _FEW_UNITS)
    fitting = np.select(
        [counted & countable & (sd <= _MANY_UNITS), sd <= _NEARLY_NORMAL * mean],
        [np.where(sd**2 > mean, selection.NEGATIVE_BINOMIAL, selection.POISSON), selection.NORMAL],
        selection.GAMMA,
    )
    kind = np.where(kind == selection.AUTO, fitting, kind)
    discrete = demand.in_lumps & (kind >= selection.POISSON)
    return replace(
        demand,
        kind=kind,
        counted=counted,
        sd=np.where(poisson, np.sqrt(demand.mean), demand.sd),
        lump=np.where(poisson, 1, np.where(discrete, np.maximum(demand.lump, 1), demand.lump)),
        level_variance=np.where(poisson, 0, demand.level_variance),
    )


def _in_whole_units(given: Given, figures: Figures) -> Mask:
    """Where both the orders and, as far as can be told, the demand are whole numbers."""
    if not given.settings.whole_units:
        return given.nobody()
    a_period = figures.annual * figures.period_days / 365
    whole = figures.lump >= _NEARLY_POISSON * (1 - a_period)
    if figures.history is not None:
        whole = np.where(figures.estimated, ~(figures.history.recorded % 1 > 0).any(axis=0), whole)
    return whole & (given.filled("pack_size", 0.0) % 1 == 0)


def warn_of_poor_fits(
    given: Given, figures: Figures, asked: np.ndarray, model: np.ndarray, active: Mask
) -> None:
    mean, sd, estimated = figures.mean, figures.sd, figures.estimated & active
    on_normal = active & ((asked == selection.NORMAL) | (model == LEE_LEE))
    given.remark(
        "warning",
        on_normal & ~selection.normal_fits(mean + figures.review_mean, sd),
        "distribution",
        "A normal curve does not fit {rows} with an SD above half the lead-time demand, "
        "so service may fall short of what is shown. Set Distribution to gamma.",
    )
    if not estimated.any():
        return
    given.remark(
        "warning",
        estimated & (asked == selection.POISSON) & (figures.lump > 1.5),
        "distribution",
        "The history of {rows} varies far more than Poisson demand does, so service "
        "will fall short of what is shown. Set Distribution to auto.",
    )
    given.remark(
        "note",
        estimated & (asked == selection.NEGATIVE_BINOMIAL) & (figures.lump < 1),
        "distribution",
        "The history of {rows} has a variance below its mean, which a negative "
        "binomial cannot have. Poisson, its limit, is used where that matters.",
    )
