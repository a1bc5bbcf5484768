"""A record of arrays whose last axis runs over components."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from qrcore.arrays import Indices, Mask


@dataclass(frozen=True, eq=False)
class Rows:
    def take(self, rows: Indices | Mask | slice) -> Self:
        """The chosen rows of every array, and of every record within."""
        if isinstance(rows, np.ndarray) and rows.dtype == bool:
            rows = np.flatnonzero(rows)
        part = object.__new__(type(self))
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                value = value[rows] if value.ndim == 1 else value[:, rows]
            elif isinstance(value, Rows):
                value = value.take(rows)
            vars(part)[name] = value
        return part

    def copy(self) -> Self:
        return type(self)(**{name: np.array(value) for name, value in vars(self).items()})

    def put(self, rows: Indices | Mask | slice, source: Self) -> None:
        """Overwrite the chosen rows, in a record of plain arrays."""
        for name, value in vars(self).items():
            value[..., rows] = getattr(source, name)

    def same_as(self, row: int) -> Mask:
        """Which rows equal this one throughout."""
        same = np.array(True)
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                table = np.atleast_2d(value)
                model = table[:, [row]]
                same = same & ((table == model) | (np.isnan(table) & np.isnan(model))).all(axis=0)
            elif isinstance(value, Rows):
                same = same & value.same_as(row)
        return same
