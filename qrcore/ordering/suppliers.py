"""Groups today's lines by supplier, and meets each supplier's minimum order value."""

from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats, Indices, Texts
from qrcore.errors import Message
from qrcore.inputs.problem import Stock
from qrcore.plan import SupplierOrder

_HALVINGS = 80
_LONGEST = 1e12  # days


@dataclass(frozen=True, eq=False)
class Suppliers:
    """A row that names no supplier, and has a minimum order value, must reach it alone."""

    of_row: Indices
    names: list[str | None]
    minimum: Floats  # 0 where there is none

    @classmethod
    def of(cls, stock: Stock) -> "Suppliers":
        minimum = np.nan_to_num(stock.minimum_order_value)
        keys = [
            name.casefold() if name else row if alone else None
            for row, (name, alone) in enumerate(zip(stock.supplier, minimum > 0, strict=True))
        ]
        numbers: dict[object, int] = {}
        of_row = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.intp)
        highest = np.zeros(len(numbers))
        np.maximum.at(highest, of_row, minimum)
        names: Texts = stock.supplier[np.unique(of_row, return_index=True)[1]]
        return cls(of_row, names.tolist(), highest)

    def totals(self, values: Floats) -> Floats:
        return np.bincount(self.of_row, values, len(self.names)).astype(float)

    def shortfall(self, quantity: Floats, price: Floats) -> Floats:
        """The value that each order lacks; 0 where nothing is ordered."""
        lacking = self.minimum * (1 - 1e-12) - self.totals(quantity * price)
        return np.maximum(lacking, 0) * (self.totals(quantity) > 0)

    def orders(self, lines: Indices, value: Floats) -> list[SupplierOrder]:
        """These lines by supplier. Within each, and among the suppliers, their order is kept."""
        owner = self.of_row[lines]
        present, first, counts = np.unique(owner, return_index=True, return_counts=True)
        rows = np.split(lines[np.argsort(owner, kind="stable")], np.cumsum(counts)[:-1])
        totals = self.totals(value)
        return [
            SupplierOrder(
                self.names[each], rows[at], float(totals[each]), float(self.minimum[each]) or None
            )
            for at, each in zip(np.argsort(first), present[np.argsort(first)], strict=True)
        ]

    def warnings(self, rows: np.ndarray, text: str) -> list[Message]:
        """One for each supplier of these rows, which `{supplier}` and `{minimum}` stand for."""
        chosen = np.flatnonzero(rows)
        messages = []
        for row in chosen[np.unique(self.of_row[chosen], return_index=True)[1]].tolist():
            name, minimum = self.names[self.of_row[row]], self.minimum[self.of_row[row]]
            worded = text.format(
                supplier=f'"{name}"' if name else "this row's supplier", minimum=f"{minimum:,.2f}"
            )
            messages.append(Message("warning", worded, "minimum_order_value", row))
        return messages


def lots_to_add(
    supplier: Indices,
    shortfall: Floats,
    lot_value: Floats,
    first_due: Floats,
    cycle: Floats,
    most: Floats,
) -> Floats:
    """The lots to add to each row: those that would be ordered soonest, until no value is lacking.

    A row's next lot falls due in `first_due` days, another after each `cycle`, and it may take no
    more than `most`. `shortfall` has an entry for each supplier. Where all the lots allowed cannot
    make it up, none is added. The last day to take lots from is found by bisection.
    """

    def lots_by(day: Floats) -> Floats:
        return np.clip(np.floor((day[supplier] - first_due) / cycle) + 1, 0, most)

    def lacking(lots: Floats) -> Floats:
        return shortfall - np.bincount(supplier, lots * lot_value, len(shortfall))

    low, high = np.full(len(shortfall), -1.0), np.full(len(shortfall), _LONGEST)
    possible = lacking(lots_by(high)) <= 0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        enough = lacking(lots_by(middle)) <= 0
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)

    # Of lots that fall due on the same day, the cheapest are taken first.
    lots = lots_by(low)
    tied, left = lots_by(high) - lots, lacking(lots)
    rows = np.flatnonzero(tied * possible[supplier])
    for row in rows[np.argsort(lot_value[rows], kind="stable")].tolist():
        taken = np.clip(np.ceil(left[supplier[row]] / lot_value[row]), 0, tied[row])
        lots[row] += taken
        left[supplier[row]] -= taken * lot_value[row]
    return lots * possible[supplier]
