"""The service of a single policy, and the reorder point for a target, element by element."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from qrcore.arrays import Floats, Indices
from qrcore.distributions import selection
from qrcore.distributions.base import Distribution
from qrcore.errors import InputError
from qrcore.inputs.fields import LARGEST, POSITIVE, Field, Range
from qrcore.inputs.schema import COLUMNS, DISTRIBUTIONS
from qrcore.models.long_run import targets
from qrcore.models.long_run.service import Window

_MEAN, _SD = COLUMNS["lead_time_demand"], COLUMNS["lead_time_demand_sd"]
_TARGET = replace(COLUMNS["fill_rate_target"], heading="Target")
_Q = replace(COLUMNS["current_order_quantity"], heading="Order quantity", valid=POSITIVE)
_R = replace(
    COLUMNS["current_reorder_point"],
    heading="Reorder point",
    valid=Range(-LARGEST, LARGEST, "a number"),
)


def fill_rate(
    order_quantity: ArrayLike,
    reorder_point: ArrayLike,
    mean: ArrayLike,
    sd: ArrayLike,
    distribution: str = "normal",
) -> Floats:
    shape, (Q, r, mean, sd) = _checked(
        (_Q, order_quantity), (_R, reorder_point), (_MEAN, mean), (_SD, sd)
    )
    result = np.empty(len(Q))
    for rows, demand in _distributions(distribution, mean, sd):
        result[rows] = 1 - Window.of(demand, Q[rows], r[rows]).short()
    return result.reshape(shape)


def reorder_point(
    target: ArrayLike,
    mean: ArrayLike,
    sd: ArrayLike,
    order_quantity: ArrayLike | None = None,
    distribution: str = "normal",
) -> Floats:
    """The least r, 0 or more, with this cycle service; or with this fill rate, if Q is given."""
    given_Q = 1 if order_quantity is None else order_quantity
    shape, (target, mean, sd, Q) = _checked(
        (_TARGET, target), (_MEAN, mean), (_SD, sd), (_Q, given_Q)
    )
    result = np.empty(len(Q))
    for rows, demand in _distributions(distribution, mean, sd):
        if order_quantity is None:
            r = targets.cycle_reorder_point(demand, target[rows])
        else:
            r = targets.fill_reorder_point(
                demand,
                target[rows],
                Q[rows],
                np.zeros_like(demand.mean),
                demand.ceiling(),
                demand.mean,
            )
            if demand.unit:
                r = np.floor(r)
                r += 1 - Window.of(demand, Q[rows], r).short() < target[rows]
        result[rows] = np.maximum(r, 0)
    return result.reshape(shape)


def _checked(*arguments: tuple[Field, ArrayLike]) -> tuple[tuple[int, ...], list[Floats]]:
    arrays = np.broadcast_arrays(*(np.asarray(values, dtype=float) for _, values in arguments))
    for (field, _), values in zip(arguments, arrays, strict=True):
        if not (valid := field.valid.holds(values)).all():
            raise InputError(field.refusal(float(values[~valid].flat[0])))
    return arrays[0].shape, [values.ravel() for values in arrays]


def _distributions(
    name: str, mean: Floats, sd: Floats
) -> Iterator[tuple[Indices | slice, Distribution]]:
    if (word := name.strip().lower()) not in DISTRIBUTIONS:
        raise InputError(COLUMNS["distribution"].refusal(name))
    kind = (
        selection.fitting(mean, sd, False)
        if word == "auto"
        else np.full(len(mean), DISTRIBUTIONS.index(word))
    )
    for _, text in selection.misfits(kind, mean, sd):
        raise InputError(text)
    return selection.split(kind, mean, sd)
