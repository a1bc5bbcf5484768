"""The kinds of array used throughout, and ways to index them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Texts = NDArray[np.object_]


def selector(chosen: Mask) -> Indices | slice:
    """An index for the chosen rows that copies nothing when all are chosen."""
    return slice(None) if chosen.all() else np.flatnonzero(chosen)


def placed(
    values: Floats, rows: Indices | Mask | slice, count: int, elsewhere: float = np.nan
) -> Floats:
    """The values of some rows, among all of them. A slice stands for all, as in `selector`."""
    if isinstance(rows, slice):
        return values
    column = np.full(count, elsewhere)
    column[rows] = values
    return column


def dot(first: Floats, second: Floats) -> float:
    """Without BLAS, whose threads spin on after a long product and slow the work that follows."""
    return float(np.einsum("i,i", first, second))


def least_of_each(owner: Indices, values: Floats) -> Indices:
    """The position of the least value of each owner that appears, in the owners' order."""
    order = np.lexsort((values, owner))
    return order[np.diff(owner[order], prepend=-1) != 0]


def counting_within(counts: Indices) -> tuple[Indices, Indices]:
    """For counts (2, 3): the owners (0, 0, 1, 1, 1) and the places (0, 1, 0, 1, 2)."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def blocks(count: int, size: int = 65_536) -> Iterator[slice]:
    """Slices short enough that the arrays of one step of work stay in the processor's cache."""
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


@dataclass(frozen=True, eq=False)
class Rows:
    """A record of arrays whose last axis runs over components."""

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
