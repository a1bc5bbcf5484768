"""States an inventory as the search wants it: models, a box of policies, ties and limits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qrcore.arrays import Floats, Indices, placed, selector
from qrcore.inputs.problem import NO_PARENT, Inventory
from qrcore.inputs.settings import Settings
from qrcore.models import constraints
from qrcore.models.base import Box, Policy, RowModel
from qrcore.models.constraints import Limit
from qrcore.models.lee_lee.model import PaperModel
from qrcore.models.long_run import targets
from qrcore.models.long_run.model import LongRun
from qrcore.models.long_run.protection_demand import exposures
from qrcore.solver.family_coupling import Ties
from qrcore.solver.portfolio import Portfolio

_HIGHEST_Z = 12


@dataclass(frozen=True, eq=False)
class Formulation:
    inventory: Inventory
    rows: Indices | slice  # the inventory's row for each of the portfolio's
    portfolio: Portfolio
    box: Box
    ties: Ties
    limits: tuple[Limit, ...]
    room: Floats  # for each measure

    def measure(self, name: str) -> int | None:
        return constraints.measure_of(name, self.limits)

    def policy(self, found: Policy) -> tuple[Floats, Floats]:
        """Q and r for every row of the inventory."""
        inventory = self.inventory
        Q, y = (placed(values, self.rows, len(inventory), 0.0) for values in (found.Q, found.y))
        r = inventory.shift(y)
        r += y
        if inventory.whole.any():
            r = np.where(inventory.whole, np.rint(r), r)
        r[r <= 0] = 0
        return Q, r


def formulate(inventory: Inventory, settings: Settings) -> Formulation:
    """There must be an active row, and none in the paper's model under an overall fill rate."""
    limits = constraints.limits(inventory, settings)
    selections, models, boxes = zip(*_models(inventory, limits), strict=True)
    if len(models) == 1:
        rows, box = selections[0], boxes[0]
    else:
        rows = np.concatenate([np.arange(len(inventory))[each] for each in selections])
        box = Box(
            *(
                np.concatenate(sides)
                for sides in zip(*(vars(each).values() for each in boxes), strict=True)
            )
        )
    ties, box = _tied(inventory, rows, box)
    room = np.array([np.inf, *(each.room for each in limits)])
    return Formulation(inventory, rows, Portfolio(models), box, ties, limits, room)


def _models(
    inventory: Inventory, limits: tuple[Limit, ...]
) -> Iterator[tuple[Indices | slice, RowModel, Box]]:
    def common(rows: Indices | slice) -> dict[str, Any]:
        return {
            "order_cost": inventory.order_cost[rows],
            "demand": inventory.annual_demand[rows],
            "holding_cost": inventory.holding_cost[rows],
            "shortage_cost": inventory.shortage_cost[rows],
            "mean": inventory.mean[rows],
            "order_step": inventory.order_step[rows],
            "limits": tuple(each.take(rows) for each in limits),
        }

    if (chosen := inventory.active & inventory.paper_model).any():
        rows = selector(chosen)
        # In a large table the last digits of z are not worth another pass.
        last_step = 1e-6 if len(inventory) <= 2_000 else 1e-3 if len(inventory) <= 50_000 else 2e-2
        paper = PaperModel(
            **common(rows),
            own_sd=inventory.own_sd[rows],
            least_z=inventory.least_safety_factor[rows],
            per_safety=_stacked([_per_safety(inventory, each)[rows] for each in limits]),
            last_step=last_step,
        )
        low = paper.mean + paper.own_sd * paper.least_z
        if paper.least_z.min() < 0:
            low = np.where(inventory.tie_slope[rows] == 0, np.maximum(low, 0), low)
        high = paper.mean + _HIGHEST_Z * paper.own_sd
        yield rows, paper, _box(inventory, rows, inventory.least_order[rows], low, high)
    for rows, exposure in exposures(inventory, inventory.active & ~inventory.paper_model):
        model = LongRun(
            **common(rows),
            exposure=exposure,
            fill_target=inventory.fill_target[rows],
        )
        yield rows, model, _long_run_box(inventory, rows, model)


def _stacked(rows: list[Floats]) -> Floats:
    return rows[0][np.newaxis] if len(rows) == 1 else np.array(rows)


def _per_safety(inventory: Inventory, limit: Limit) -> Floats:
    """Measured from μ, a parent's safety stock brings its children's shifts along."""
    if not limit.from_mean:
        return limit.per_unit
    children = np.flatnonzero(inventory.tie_slope)
    brought = (limit.per_unit * inventory.tie_slope)[children]
    return limit.per_unit + np.bincount(
        inventory.parent[children], brought, minlength=len(inventory)
    )


def _long_run_box(inventory: Inventory, rows: Indices | slice, model: LongRun) -> Box:
    covered, least_z = model.exposure.covered, inventory.least_safety_factor[rows]
    floored = np.isfinite(least_z)
    low = np.where(
        floored, np.maximum(model.mean + np.where(floored, least_z, 0) * inventory.sd[rows], 0), 0
    )
    target = inventory.cycle_target[rows]
    if (aimed := target > 0).any():
        low[aimed] = np.maximum(
            low[aimed], targets.cycle_reorder_point(covered.take(aimed), target[aimed])
        )
    # Any smaller, and n(r) − n(r + Q) would be rounding noise.
    economic = np.sqrt(2 * model.order_cost * model.demand / model.holding_cost)
    smallest = 1e-6 * (covered.sd + 0.1 * covered.mean) + 1e-9 * economic
    return _box(
        inventory,
        rows,
        np.maximum(inventory.least_order[rows], smallest),
        low,
        np.maximum(covered.ceiling(), low),
    )


def _box(
    inventory: Inventory, rows: Indices | slice, q_low: Floats, y_low: Floats, y_high: Floats
) -> Box:
    whole, count = inventory.whole[rows], len(q_low)
    q_high, shift = np.broadcast_to(np.inf, count), np.broadcast_to(0.0, count)
    return Box(q_low, q_high, y_low, y_high + whole if whole.any() else y_high, whole, shift)


def _tied(inventory: Inventory, rows: Indices | slice, box: Box) -> tuple[Ties, Box]:
    """The ties that could matter, and the box with room for any shift that they may need."""
    slope, whole = inventory.tie_slope[rows], inventory.whole[rows]
    could_go_negative = (slope < 0) | (inventory.least_safety_factor.min() < 0)
    child = np.flatnonzero((slope != 0) & (whole | could_go_negative))
    parent = inventory.parent[rows][child]
    if not isinstance(rows, slice):
        place = np.full(len(inventory), NO_PARENT)
        place[rows] = np.arange(len(rows))
        parent = place[parent]
    ties = Ties(child, parent, slope[child], inventory.mean[rows][parent], whole[child])
    if not len(child):
        return ties, box
    lowest = ties.shift_range(box)[0]
    y_high, known = box.y_high.copy(), box.whole.copy()
    known[child] = False
    y_high[child] = np.maximum(y_high[child], ties.whole - lowest)
    return ties.take(ties.whole | (box.y_low[child] + lowest < 0)), replace(
        box, y_high=y_high, whole=known
    )
