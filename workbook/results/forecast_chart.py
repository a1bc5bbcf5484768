"""A chart of history, forecast and band that follows a drop-down, by formulas and with no macro.

A cell for each point of each component would be most of a large workbook. So a component's points
are packed into one hidden cell, as numbers of a fixed width, and formulas cut out those of the
component that is picked. They are whole numbers, which read the same in every locale.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats
from workbook.cells import Cell, CellError
from workbook.results.layout import GENERAL, TEXT, Area, Block, Chart, DropDown, Formula

CHART_ROWS = 18

_DIGITS = 5
_WIDTH = _DIGITS + 1  # with the sign
_UNKNOWN = "x"  # in the place of the sign


@dataclass(frozen=True)
class Curves:
    """The arrays are periods × components."""

    labels: Sequence[str]
    past: Sequence[str]
    coming: Sequence[str]
    history: Floats
    forecast: Floats
    low: Floats
    high: Floats
    band: float  # the chance that a period's demand lies between low and high


def picked_chart(
    curves: Curves, picked: int, row: int, width: int, table_width: int
) -> tuple[list[Block], Chart, DropDown, range]:
    """The drop-down at `row`, with the chart under it over `width` columns and its figures beside.

    The range is the columns to hide, which lie beyond `table_width`.
    """
    points = np.concatenate([curves.history, curves.forecast, curves.low, curves.high]).T
    steps, units, packed = _packed(points)
    periods = [*curves.past, *curves.coming]
    source = Area(row + 2, width + 1, 5, len(periods) + 1)
    left = max(source.left + source.width, table_width) + 1
    labels, unit_cells, packed_cells = (Area(row + 1, left + at, len(units)) for at in range(3))
    pick, place, unit, text = Area(row, 0), *(Area(row, left + at) for at in range(3))

    # EXACT, as MATCH would take * and ? in a name for wildcards, and ignore its case.
    matches = f"EXACT({labels.absolute},{pick.absolute})"
    places = f"ROW({labels.absolute})-ROW({place.absolute})"
    lookups = [
        Formula(f"=SUMPRODUCT(MAX({matches}*({places})))", picked + 1.0),
        Formula(_entry(unit_cells, place), units[picked]),
        Formula(_entry(packed_cells, place), packed[picked]),
    ]

    values = (steps[picked] * units[picked]).tolist()

    def series(name: str, first: int, count: int, blanks: int) -> list[Cell | Formula]:
        cells = [_point(text, unit, at, values[at]) for at in range(first, first + count)]
        return [name, *[None] * blanks, *cells, *[None] * (len(periods) - blanks - count)]

    behind, ahead = len(curves.past), len(curves.coming)
    figures = [
        series("History", 0, behind, 0),
        series("Forecast", behind, ahead, behind),
        series("Low", behind + ahead, ahead, behind),
        series("High", behind + 2 * ahead, ahead, behind),
    ]
    store = [*zip(curves.labels, units, packed, strict=True)]
    band = f"  Demand should lie between Low and High in {curves.band:.0%} of periods."
    caption = "What the chart shows. A period that is not known has no number."
    blocks = [
        Block(row, 0, [[curves.labels[picked]]], "input", [TEXT], 20),
        Block(row, 1, [[band]], "remark"),
        Block(row + 1, source.left, [[caption]], "remark"),
        Block(source.top, source.left, [["Period", *periods]], "remark", [TEXT] * source.width),
        Block(source.top + 1, source.left, figures, "remark"),
        Block(row, left, [lookups]),
        Block(row + 1, left, store, formats=[TEXT, GENERAL, TEXT]),
    ]
    chart = Chart(
        "line",
        "History and forecast of the component picked",
        source,
        Area(row + 1, 0, CHART_ROWS, width),
        "",
        "Units a period",
    )
    return blocks, chart, DropDown(pick, labels), range(left, left + 3)


def _packed(points: Floats) -> tuple[Floats, list[float], list[str]]:
    """Each row as whole steps of a power of ten: the steps, that unit, and the steps as text."""
    known = np.isfinite(points)
    largest = np.abs(points, where=known, out=np.zeros(points.shape)).max(axis=1)
    units = 10 ** np.ceil(np.log10(np.maximum(largest, 1e-9) / (10**_DIGITS - 1)))
    steps = np.where(known, np.rint(points / units[:, None]), np.nan)
    rest = np.abs(np.nan_to_num(steps)).astype(np.int32)
    letters = np.empty((*points.shape, _WIDTH), np.uint8)
    letters[..., 0] = np.select([~known, steps < 0], [ord(_UNKNOWN), ord("-")], ord("0"))
    for at in range(_DIGITS, 0, -1):
        rest, digit = np.divmod(rest, 10)
        letters[..., at] = digit + ord("0")
    return steps, units.tolist(), [each.tobytes().decode() for each in letters]


def _entry(cells: Area, place: Area) -> str:
    return f"=IF({place.absolute}=0,NA(),INDEX({cells.absolute},{place.absolute}))"


def _point(text: Area, unit: Area, at: int, value: float) -> Formula:
    """#N/A is the one result of a formula that a chart does not draw as 0."""
    number = f"VALUE(MID({text.absolute},{at * _WIDTH + 1},{_WIDTH}))*{unit.absolute}"
    return Formula(f"=IFERROR({number},NA())", CellError("#N/A") if np.isnan(value) else value)
