"""What a declared column or setting is: its names, its unit and the values it accepts."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from qrcore.arrays import Floats, Mask

DAYS_IN = {"days": 1.0, "weeks": 7.0, "months": 365 / 12, "years": 365.0}

# Larger numbers are refused. Smaller ones are what a spreadsheet leaves of 0, and are read as 0.
LARGEST = 1e15
SMALLEST = 1e-15


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    wording: str
    excludes_ends: bool = False

    def holds(self, values: Floats | float) -> Mask:
        if self.excludes_ends:
            return np.greater(values, self.low) & np.less(values, self.high)
        return np.greater_equal(values, self.low) & np.less_equal(values, self.high)


ANY_NUMBER = Range(-LARGEST, LARGEST, "a number")
NOT_NEGATIVE = Range(0, LARGEST, "a number that is 0 or more")
POSITIVE = Range(0, LARGEST, "a number above 0", excludes_ends=True)
SHARE = Range(0, 1, "a share above 0% and below 100%, such as 95%", excludes_ends=True)


@dataclass(frozen=True)
class Field:
    """A column or a setting. `group` says where the template and the reference show it."""

    heading: str
    help: str
    group: str
    kind: Literal["number", "text", "choice", "switch", "date"] = "number"
    unit: str = ""
    symbol: str = ""
    spellings: tuple[str, ...] = ()
    valid: Range = NOT_NEGATIVE
    choices: tuple[str, ...] = ()
    if_blank: str = ""

    @cached_property
    def key(self) -> str:
        return re.sub(r"[ -]", "_", self.heading.lower())

    @property
    def cure(self) -> str:
        if self.kind == "switch":
            return "Enter yes or no."
        if self.kind == "date":
            return "Enter a date, such as 2026-01-31."
        if self.kind == "choice":
            return f"Enter {', '.join(self.choices[:-1])} or {self.choices[-1]}."
        return f"Enter {self.valid.wording}."

    def refusal(self, value: object) -> str:
        """The cause and the cure, for a value that this field does not accept."""
        if not isinstance(value, float):
            return f'{self.heading} is "{value}". {self.cure}'
        if math.isfinite(value) and value >= LARGEST:
            return f"{self.heading} is {value:.3g}, too large to plan with. Use a larger unit."
        if self.valid is SHARE and value == 1:
            return f"{self.heading} is 100%, which no finite stock can promise. {self.cure}"
        return f"{self.heading} is {value:.10g}. {self.cure}"
