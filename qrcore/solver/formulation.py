"""States an inventory as the search wants it: models, a box of policies, ties and limits."""

from dataclasses import dataclass, replace

import numpy as np

from qrcore.arrays import Floats, Indices, placed
from qrcore.inputs.problem import LEE_LEE, NO_PARENT, Inventory
from qrcore.inputs.settings import Settings
from qrcore.models import constraints
from qrcore.models.base import Box, Policy
from qrcore.models.constraints import Limit
from qrcore.models.row_models import row_models
from qrcore.solver.family_coupling import Ties
from qrcore.solver.portfolio import Portfolio


@dataclass(frozen=True, eq=False)
class Formulation:
    inventory: Inventory
    rows: Indices | slice  # the inventory's row for each of the portfolio's
    portfolio: Portfolio
    box: Box
    ties: Ties
    limits: tuple[Limit, ...]

    @property
    def room(self) -> Floats:
        """What the rows may use between them, of each measure."""
        return np.array([np.inf, *(each.room for each in self.limits)])

    @property
    def economic_order(self) -> Floats:
        """For each of the portfolio's rows, and at least its least order."""
        A, D, h = map(self.portfolio.column, ("order_cost", "demand", "holding_cost"))
        return np.maximum(np.sqrt(2 * A * D / h), self.box.q_low)

    def with_amount(self, name: str, amount: float | None) -> "Formulation":
        limits = (
            replace(each, amount=amount) if each.name == name else each for each in self.limits
        )
        return replace(self, limits=tuple(limits))

    def measure(self, name: str) -> int | None:
        return constraints.measure_of(name, self.limits)

    def policy(self, found: Policy) -> tuple[Floats, Floats]:
        """Q and r for every row of the inventory."""
        inventory = self.inventory
        Q, y = (placed(values, self.rows, len(inventory), 0.0) for values in (found.Q, found.y))
        r = inventory.shift(y)
        r += y
        if inventory.terms.whole.any():
            r = np.where(inventory.terms.whole, np.rint(r), r)
        # Under lost sales, a row that is not worth stocking has an r that is never reached.
        r[(r <= 0) & ((y >= 0) | (inventory.model == LEE_LEE))] = 0
        return Q, r


def formulate(inventory: Inventory, settings: Settings) -> Formulation:
    """There must be an active row, and none in the paper's model under an overall fill rate."""
    limits = constraints.limits(inventory, settings)
    selections, models = zip(*row_models(inventory, limits, settings), strict=True)
    boxes = [model.box(inventory, rows) for rows, model in zip(selections, models, strict=True)]
    if len(models) == 1:
        rows, box = selections[0], boxes[0]
    else:
        rows = np.concatenate([np.arange(len(inventory))[each] for each in selections])
        box = Box.joined(boxes)
    ties, box = _tied(inventory, rows, box)
    return Formulation(inventory, rows, Portfolio(models), box, ties, limits)


def _tied(inventory: Inventory, rows: Indices | slice, box: Box) -> tuple[Ties, Box]:
    """The ties that could matter, and the box with room for any shift that they may need."""
    slope, whole = inventory.tie_slope[rows], inventory.terms.whole[rows]
    could_go_negative = (slope < 0) | (inventory.terms.least_safety_factor.min() < 0)
    child = np.flatnonzero((slope != 0) & (whole | could_go_negative))
    parent = inventory.terms.parent[rows][child]
    if not isinstance(rows, slice):
        place = np.full(len(inventory), NO_PARENT)
        place[rows] = np.arange(len(rows))
        parent = place[parent]
    ties = Ties(child, parent, slope[child], inventory.demand.mean[rows][parent], whole[child])
    if not len(child):
        return ties, box
    lowest = ties.shift_range(box)[0]
    y_high, known = box.y_high.copy(), box.whole.copy()
    known[child] = False
    y_high[child] = np.maximum(y_high[child], ties.whole - lowest)
    return ties.take(ties.whole | (box.y_low[child] + lowest < 0)), replace(
        box, y_high=y_high, whole=known
    )
