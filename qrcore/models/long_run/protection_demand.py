"""Groups an inventory's rows by the distributions that their demand follows."""

from collections.abc import Iterator

import numpy as np

from qrcore.arrays import Indices, Mask, selector
from qrcore.distributions import selection
from qrcore.inputs.problem import Inventory
from qrcore.models.long_run.service import Exposure

_CODES = selection.CERTAIN + 1


def exposures(inventory: Inventory, chosen: Mask) -> Iterator[tuple[Indices | slice, Exposure]]:
    if not chosen.any():
        return
    covered = inventory.covered_mean, inventory.covered_sd
    drawn = inventory.drawn_mean, inventory.drawn_sd
    code = selection.workable(inventory.kind, *covered)
    if inventory.record is not None:
        code = code + _CODES * inventory.record.estimated * selection.workable(
            inventory.kind, *drawn
        )
    codes = code[selector(chosen)]
    for each in [int(codes[0])] if (codes == codes[0]).all() else np.unique(codes).tolist():
        rows = selector(chosen & (code == each))
        drawn_kind, covered_kind = divmod(each, _CODES)
        yield (
            rows,
            Exposure(
                selection.build(covered_kind, covered[0][rows], covered[1][rows]),
                selection.build(drawn_kind, drawn[0][rows], drawn[1][rows]) if drawn_kind else None,
            ),
        )
