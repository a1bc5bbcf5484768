"""The service of a single policy, and the reorder point for a target, element by element."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from qrcore.arrays import Floats
from qrcore.distributions import selection
from qrcore.distributions.mixed import Mixed
from qrcore.distributions.selection import DISTRIBUTIONS
from qrcore.errors import InputError
from qrcore.inputs.fields import LARGEST, POSITIVE, Field, Range
from qrcore.inputs.schema import COLUMNS
from qrcore.models.long_run import targets
from qrcore.models.long_run.protection_demand import ProtectionDemand
from qrcore.models.long_run.service import StockRoom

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
    room = _stock_room(distribution, mean, sd)
    return 1 - room.performance(Q, r).share_short.reshape(shape)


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
    room = _stock_room(distribution, mean, sd)
    whole = room.demand.covered.discrete
    if order_quantity is None:
        return targets.cycle_reorder_point(room, target, whole).reshape(shape)
    most_short = targets.most_short(target)
    r = targets.fill_reorder_point(room, most_short, Q, np.zeros(len(Q)), room.demand.ceiling())
    if whole.any():
        below = np.floor(r)
        r = np.where(whole, below + (room.performance(Q, below).share_short > most_short), r)
    return r.reshape(shape)


def _checked(*arguments: tuple[Field, ArrayLike]) -> tuple[tuple[int, ...], list[Floats]]:
    arrays = np.broadcast_arrays(*(np.asarray(values, dtype=float) for _, values in arguments))
    for (field, _), values in zip(arguments, arrays, strict=True):
        if not (valid := field.valid.holds(values)).all():
            raise InputError(field.refusal(float(values[~valid].flat[0])))
    return arrays[0].shape, [values.ravel() for values in arrays]


def _stock_room(name: str, mean: Floats, sd: Floats) -> StockRoom:
    if (word := name.strip().lower()) not in DISTRIBUTIONS:
        raise InputError(COLUMNS["distribution"].refusal(name))
    kind = (
        selection.fitting(mean, sd, False)
        if word == "auto"
        else np.full(len(mean), DISTRIBUTIONS.index(word))
    )
    for _, text in selection.misfits(kind, mean, sd):
        raise InputError(text)
    return StockRoom(ProtectionDemand.classical(Mixed.fitted(kind, mean, sd)), False)
