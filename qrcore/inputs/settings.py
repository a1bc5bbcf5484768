"""The settings of one run."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from numbers import Real
from typing import Any

import numpy as np

from qrcore.errors import InputError, Message
from qrcore.inputs.fields import SMALLEST, Field
from qrcore.inputs.schema import SETTINGS


@dataclass(frozen=True)
class Settings:
    """One value for each declared setting. Build it with `checked`."""

    budget: float | None = None
    confidence: float = 0.95
    overall_fill_rate: float | None = None
    space_limit: float | None = None
    whole_units: bool = False
    lead_time_unit: str | None = None
    period: str | None = None
    order_cost: float | None = None
    holding_rate: float | None = None
    shortage_cost: float | None = None
    fill_rate_target: float | None = None
    cycle_service_target: float | None = None
    lead_time: float | None = None
    distribution: str = "auto"
    skip_bad_rows: bool = False
    safety_margin: bool = True
    blank_history: str = "zero"
    method: str = "optimal"
    tolerance: float | None = None
    min_safety_factor: float | None = None
    budget_basis: str = "peak"
    budget_risk: str = "paper"
    review_period: float | None = None
    lost_sales: bool = False
    fill_rate_weight: str = "units"
    forecast: str = "auto"
    today: date | None = None
    unit_price: float | None = None
    demand_variability: float | None = None

    @property
    def forecasts(self) -> bool:
        """False where the plan rests on the history's plain mean and SD."""
        return self.forecast == "auto" and self.safety_margin

    @classmethod
    def checked(cls, given: Mapping[str, object]) -> "Settings":
        settings, problems = cls.sift(given)
        if problems:
            raise InputError(problems)
        return settings

    @classmethod
    def sift(cls, given: Mapping[str, object]) -> tuple["Settings", list[Message]]:
        """The acceptable values as settings, and an error for each other. None means not given."""
        accepted: dict[str, Any] = {}
        problems = []
        for key, value in given.items():
            if key not in SETTINGS:
                known = ", ".join(SETTINGS)
                problems.append(Message("error", f'There is no setting "{key}". Use: {known}.'))
            elif value is not None:
                try:
                    accepted[key] = _accepted(SETTINGS[key], value)
                except ValueError as refusal:
                    problems.append(Message("error", str(refusal), key))
        return cls(**accepted), problems


def _accepted(field: Field, value: object) -> object:
    word = value.strip().lower() if isinstance(value, str) else None
    is_switch = isinstance(value, bool | np.bool_)
    if field.kind == "switch" and (is_switch or word in ("yes", "no")):
        return bool(value) if is_switch else word == "yes"
    if field.kind == "choice" and word in field.choices:
        return word
    if field.kind == "date" and isinstance(value, date | str | np.datetime64):
        with suppress(ValueError):
            return date.fromisoformat(str(value).strip()[:10])
    if field.kind == "number" and isinstance(value, Real) and not is_switch:
        value = 0.0 if abs(float(value)) < SMALLEST else float(value)
        if field.valid.holds(value):
            return value
    raise ValueError(field.refusal(value))
