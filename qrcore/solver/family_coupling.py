"""How an optional component's reorder point hangs on its necessary component's."""

from dataclasses import dataclass, replace

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, Rows, round_down, round_up
from qrcore.models.base import Box


@dataclass(frozen=True, eq=False)
class Ties(Rows):
    """r = y + slope·(r_v − μ_v) for each child, and that must be 0 or more, and perhaps whole.

    Until a box pins the parent's r, the child's rule is relaxed, which keeps every bound valid.
    """

    child: Indices
    parent: Indices
    slope: Floats
    parent_mean: Floats
    whole: Mask

    def shift(self, y: Floats) -> Floats:
        return self.slope * (y[self.parent] - self.parent_mean)

    def shift_range(self, box: Box) -> tuple[Floats, Floats]:
        ends = self.shift(box.y_low), self.shift(box.y_high)
        return np.minimum(*ends), np.maximum(*ends)

    def loose(self, box: Box) -> Mask:
        return box.y_low[self.parent] < box.y_high[self.parent]

    def imposed_on(self, box: Box) -> Box:
        if not len(self.child):
            return box
        y_low, shift, most = box.y_low.copy(), box.shift.copy(), self.shift_range(box)[1]
        y_low[self.child] = np.maximum(y_low[self.child], -most)
        whole = box.whole.copy()
        whole[self.child] = self.whole & ~self.loose(box)
        shift[self.child] = np.where(whole[self.child], most, 0)
        return replace(box, y_low=y_low, whole=whole, shift=shift)

    def breach(self, y: Floats) -> Floats:
        """How far each child's r is from being allowed."""
        r = y[self.child] + self.shift(y)
        fractional = self.whole & (round_down(r) < round_up(r))
        return np.where(r < -1e-9, -r, 0) + fractional

    def interchangeable(self, row: int, count: int) -> Mask:
        """The rows that these ties treat just as they do this one."""
        key = np.zeros((2, count))
        key[:, self.child] = self.parent + 1, self.slope
        key[0, self.parent] = -1 - self.parent
        return (key == key[:, [row]]).all(axis=0)
