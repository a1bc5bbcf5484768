"""Everything that a run was given, which a solved workbook must hold to give the same plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from workbook.cells import Grid


@dataclass(frozen=True)
class Source:
    """The fields are named as `run` takes them."""

    grids: Sequence[Grid]
    history: Sequence[Grid] = ()
    in_stock: Sequence[Grid] = ()
    open_orders: Sequence[Grid] = ()
    joins: Sequence[Sequence[Grid]] = ()
    overrides: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
