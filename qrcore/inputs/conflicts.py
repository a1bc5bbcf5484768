"""Columns and settings that contradict each other, or that have no effect."""

import numpy as np

from qrcore.arrays import Mask
from qrcore.distributions import selection
from qrcore.inputs.given import Given
from qrcore.inputs.schema import COLUMNS, SETTINGS

_BEYOND_THE_PAPER = {
    "overall_fill_rate": (None,),
    "fill_rate_target": (None,),
    "cycle_service_target": (None,),
    "space_limit": (None,),
    "whole_units": (False,),
    "distribution": ("auto", "normal"),
    "min_safety_factor": (None, 0),
    "budget_basis": ("peak",),
    "budget_risk": ("paper",),
    "review_period": (None, 0),
    "lost_sales": (False,),
}
_COLUMNS_BEYOND_THE_PAPER = (
    "fill_rate_target",
    "cycle_service_target",
    "minimum_order",
    "pack_size",
    "review_period",
    "maximum_stock",
    "shelf_life",
)


def check(given: Given, wanted: Mask) -> None:
    settings = given.settings
    if settings.method == "paper":
        _refuse_extensions(given, wanted)
    elif settings.tolerance is not None:
        given.say("warning", "tolerance", "Tolerance is not used: only method paper has one.")
    if settings.space_limit is not None:
        given.require(
            wanted & ~given.has("space_per_unit"),
            "space_per_unit",
            "A Space limit needs it for every component; enter 0 for one that takes none.",
        )
    elif given.has("space_per_unit").any():
        given.say(
            "note",
            "space_per_unit",
            "Space per unit does not shape the plan, as there is no Space limit.",
        )
    if settings.budget is None and (given.typed("service_cost") > 0).any():
        given.say(
            "note",
            "service_cost",
            "Service cost does not shape the plan: it counts against the Budget, and there "
            "is none.",
        )


def _refuse_extensions(given: Given, wanted: Mask) -> None:
    for key, allowed in _BEYOND_THE_PAPER.items():
        if getattr(given.settings, key) not in allowed:
            cure = "Set it to no" if SETTINGS[key].kind == "switch" else "Clear it"
            given.say(
                "error",
                key,
                f"Method paper cannot honour the setting "
                f"{SETTINGS[key].heading}. {cure}, or use method optimal.",
            )
    in_use = {key: given.typed(key) > 0 for key in _COLUMNS_BEYOND_THE_PAPER}
    in_use["distribution"] = np.greater(given.choices("distribution"), selection.NORMAL)
    for key, rows in in_use.items():
        if (rows & wanted).any():
            given.say(
                "error",
                key,
                f"Method paper cannot honour the column {COLUMNS[key].heading}. "
                "Clear it, or use method optimal.",
            )
