"""Quick ways to a good plan when rows jump: hold them on one side, and price the rest again."""

import numpy as np

from qrcore.arrays import Indices, Mask
from qrcore.models.base import Box, Policy
from qrcore.solver import enumeration
from qrcore.solver.branching import narrowed, pinned
from qrcore.solver.incumbent import Ledger
from qrcore.solver.lagrangian import solve_dual
from qrcore.solver.primal_recovery import Blend, blend, spread
from qrcore.solver.secant import Dual, Hint

_DEEPEST_PLUNGE = 8


def dive(
    ledger: Ledger, box: Box, dual: Dual, blended: Blend, tolerance: float, enough: float
) -> None:
    """Hold every row on the side of its jump that it is on, and spend the rest through Q."""
    in_y = ~ledger.portfolio.follows_target()
    in_y[blended.jumpers] = True
    if held := _held(ledger, box, dual, blended.policy, in_y, blended.jumpers, tolerance):
        blend(ledger, *held, enough)


def plunge(
    ledger: Ledger, box: Box, dual: Dual, blended: Blend, tolerance: float, enough: float
) -> None:
    """Hold just the largest jumpers, on their best side, and again those that jump then."""
    for _ in range(_DEEPEST_PLUNGE):
        rows = blended.jumpers
        if not len(rows) or ledger.value - dual.bound < 20 * enough:
            return
        sizes = spread(ledger, dual, rows)
        rows = rows[sizes >= 0.2 * sizes.max()]
        sides = [_held(ledger, box, dual, side.policy, rows, rows, tolerance) for side in dual.mix]
        if not any(sides):
            return
        box, dual = min(filter(None, sides), key=lambda side: side[1].bound)
        blended = blend(ledger, box, dual, enough)
        if not np.isnan(box.shift).any():
            enumeration.try_neighbours(ledger, box, dual, blended)


def _held(
    ledger: Ledger,
    box: Box,
    dual: Dual,
    policy: Policy,
    in_y: Mask | Indices,
    jumpers: Indices,
    tolerance: float,
) -> tuple[Box, Dual] | None:
    """The box with these rows' y and the jumpers' packs fixed, and its prices, if it has a plan."""
    in_q = jumpers[ledger.portfolio.column("order_step")[jumpers] > 0]
    part = narrowed(ledger, pinned(box, policy, in_y, in_q))
    if part is None:
        return None
    priced = solve_dual(ledger, part, Hint(dual.top.prices, dual.top), tolerance)
    return (part, priced) if priced.mix else None
