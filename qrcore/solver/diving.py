"""Quick ways to a good plan when rows jump: hold them on one side, and price the rest again."""

from qrcore.arrays import Indices, Mask
from qrcore.models.base import Box, Policy
from qrcore.solver import enumeration
from qrcore.solver.branching import narrowed, pinned
from qrcore.solver.incumbent import Search
from qrcore.solver.lagrangian import solve_dual
from qrcore.solver.primal_recovery import Recovered, recover, spread
from qrcore.solver.secant import Dual, Hint

_DEEPEST_PLUNGE = 8


def dive(
    search: Search, box: Box, dual: Dual, recovered: Recovered, tolerance: float, enough: float
) -> None:
    """Hold every row on the side of its jump that it is on, and spend the rest through Q."""
    in_y = ~search.portfolio.follows_target()
    in_y[recovered.fractional] = True
    if held := _held(search, box, dual, recovered.policy, in_y, recovered.fractional, tolerance):
        recover(search, *held, enough)


def plunge(
    search: Search, box: Box, dual: Dual, recovered: Recovered, tolerance: float, enough: float
) -> None:
    """Hold just the largest fractional, on their best side, and again those that jump then."""
    for _ in range(_DEEPEST_PLUNGE):
        rows = recovered.fractional
        if not len(rows) or search.value - dual.bound < 20 * enough:
            return
        sizes = spread(search, dual, rows)
        rows = rows[sizes >= 0.2 * sizes.max()]
        sides = [_held(search, box, dual, side.policy, rows, rows, tolerance) for side in dual.mix]
        if not any(sides):
            return
        box, dual = min(filter(None, sides), key=lambda side: side[1].bound)
        recovered = recover(search, box, dual, enough)
        if box.whole.all():
            enumeration.try_neighbours(search, box, dual, recovered)


def _held(
    search: Search,
    box: Box,
    dual: Dual,
    policy: Policy,
    in_y: Mask | Indices,
    fractional: Indices,
    tolerance: float,
) -> tuple[Box, Dual] | None:
    """The box with these rows' y and the fractional rows' Q fixed, and its prices."""
    in_q = fractional[search.portfolio.column("order_step")[fractional] > 0]
    part = narrowed(search, pinned(box, policy, in_y, in_q))
    if part is None:
        return None
    priced = solve_dual(search, part, Hint(dual.top.prices, dual.top), tolerance)
    return (part, priced) if priced.mix else None
