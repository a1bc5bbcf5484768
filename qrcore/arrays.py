"""The kinds of array used throughout, and ways to index and round them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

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


def round_down(x: Floats, step: Floats | float = 1.0) -> Floats:
    """To a multiple of `step`, but not for the sake of a float's last digits.

    A step of 0 leaves x as it is. `round_up` and `round_nearest` follow the same rules.
    """
    stepped = np.asarray(step) > 0
    steps = x / np.where(stepped, step, 1)
    with np.errstate(invalid="ignore"):
        return np.where(stepped, step * np.floor(steps * (1 + 1e-14 * np.sign(steps)) + 1e-9), x)


def round_up(x: Floats, step: Floats | float = 1.0) -> Floats:
    return 0.0 - round_down(-x, step)


def round_nearest(x: Floats, step: Floats | float = 1.0) -> Floats:
    return round_down(x + 0.5 * step, step)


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
        """The chosen rows of every array, and of every record, tuple or dictionary within."""
        at: Any = rows
        if isinstance(rows, np.ndarray) and rows.dtype == bool:
            at = np.flatnonzero(rows)
        part = object.__new__(type(self))
        vars(part).update({name: _taken(value, at) for name, value in vars(self).items()})
        return part

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The rows of each part in turn, for a record of plain arrays."""
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*(np.concatenate(each, axis=-1) for each in columns))

    def copy(self) -> Self:
        return type(self)(**{name: np.array(value) for name, value in vars(self).items()})

    def put(self, rows: Indices | Mask | slice, source: Self) -> None:
        """Overwrite the chosen rows, in a record of plain arrays."""
        for name, value in vars(self).items():
            value[..., rows] = getattr(source, name)

    def same_as(self, row: int) -> Mask:
        """Which rows equal this one throughout."""
        same = np.array(True)
        for array in _arrays(self):
            table = np.atleast_2d(array)
            model = table[:, [row]]
            same = same & ((table == model) | (table != table) & (model != model)).all(axis=0)
        return same


def _taken(value: Any, rows: Indices | slice) -> Any:
    if isinstance(value, np.ndarray):
        return value[rows] if value.ndim == 1 else value[:, rows]
    if isinstance(value, Rows):
        return value.take(rows)
    if type(value) is tuple:
        return tuple([_taken(each, rows) for each in value])
    if type(value) is dict:
        return {key: _taken(each, rows) for key, each in value.items()}
    return value


def _arrays(value: Any) -> Iterator[np.ndarray]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, Rows):
        yield from _arrays(vars(value))
    elif type(value) in (tuple, dict):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _arrays(each)
