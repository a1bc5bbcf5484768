"""Which class costs which rows. A further model is a subclass of `RowModel`, listed here."""

from collections.abc import Iterator

from qrcore.arrays import Indices, selector
from qrcore.inputs.problem import LEE_LEE, LONG_RUN, Inventory
from qrcore.inputs.settings import Settings
from qrcore.models.base import RowModel
from qrcore.models.constraints import Limit
from qrcore.models.lee_lee.model import PaperModel
from qrcore.models.long_run.model import LongRun

_CLASSES: dict[int, type[RowModel]] = {LEE_LEE: PaperModel, LONG_RUN: LongRun}


def row_models(
    inventory: Inventory, limits: tuple[Limit, ...], settings: Settings
) -> Iterator[tuple[Indices | slice, RowModel]]:
    """Each model that has an active row, with its rows."""
    for code, model in _CLASSES.items():
        if (chosen := inventory.active & (inventory.model == code)).any():
            rows = selector(chosen)
            yield rows, model.of(inventory, rows, limits, settings)
