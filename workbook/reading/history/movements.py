"""A long history may be a list of all stock movements, of which only some are demand."""

from collections.abc import Collection, Sequence

import numpy as np

from qrcore.arrays import Floats
from qrcore.errors import counted
from workbook.reading.columns.mappings import IGNORE
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import listed, quoted, squeezed, word_set
from workbook.reading.parsing.units import PIECES
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.table import Table

# Whole cells, without their spaces, so that a customer named Budget Cars is not one.
_NEVER_DEMAND = word_set(
    "receipt receipts goodsreceipt purchasereceipt poreceipt wareneingang forecast forecasts fcst "
    "prognose budget openingbalance closingbalance openingstock closingstock"
)
_SELDOM_DEMAND = word_set(
    "in inbound purchase purchases received transfer stocktransfer adjustment stockadjustment "
    "stockcount stocktake scrap cancelled canceled void voided quote plan return returns"
)
_MEASURE_HEADINGS = word_set("uom unit unitofmeasure unitofentry eun einheit mengeneinheit")
_FEWEST_REPEATS = 3
_MOST_KINDS = 30
_MOST_RETURNED = 1 / 3


def check_kinds(table: Table, used: Collection[Heading], rows: Sequence[int], log: Log) -> None:
    """Looks for a column, such as Type or Status, that marks some rows as other than demand."""
    for heading in table.headings:
        if heading in used or heading.key in (IGNORE, "component"):
            continue
        cells = set(table.view.column(heading.column, rows))
        if not 1 < len(cells) <= _MOST_KINDS:
            continue
        kinds = {cell: squeezed(cell) for cell in cells if isinstance(cell, str)}
        never = sorted(cell for cell, kind in kinds.items() if kind in _NEVER_DEMAND)
        seldom = sorted(cell for cell, kind in kinds.items() if kind in _SELDOM_DEMAND)
        if never or seldom:
            log.add(
                "error" if never else "warning",
                table.header.address(heading.column),
                f"Every row of the history counts as demand, but {quoted(heading.text)} marks some "
                f"as {listed(never + seldom)}. Delete the rows that are not demand. If all are, "
                f"use {log.cures.mapping(heading.text, IGNORE)}.",
            )


def check_signs(amounts: Floats, where: str, log: Log) -> None:
    """Receipts and issues nearly cancel. Where negatives prevail, the totals show it themselves."""
    issued, returned = amounts[amounts > 0].sum(), -amounts[amounts < 0].sum()
    if _MOST_RETURNED * issued < returned <= issued:
        log.warning(
            where,
            f"Negative quantities count as returns, and cancel {returned / issued:.0%} of the "
            "demand. If they are issues from stock, change their sign, and leave out the receipts.",
        )


def check_repeats(slots: np.ndarray, amounts: Floats, shared: int, where: str, log: Log) -> None:
    """Two exports that overlap: every row that shares its period has the same quantity too."""
    if shared < _FEWEST_REPEATS:
        return
    known = np.nan_to_num(amounts)
    order = np.lexsort((known, slots))
    is_shared = np.diff(slots[order]) == 0
    before, again = known[order][:-1][is_shared], known[order][1:][is_shared]
    # Spare parts are often issued one at a time, twice in a day.
    if (again == before).all() and len(np.unique(again)) > 1:
        log.warning(
            where,
            f"{counted(shared, 'row')} of history repeat another's component, period and quantity, "
            "and were added to it. If they were exported twice, remove the duplicates.",
        )


def check_measures(table: Table, rows: Sequence[int], names: Sequence[str], log: Log) -> None:
    """Boxes and pieces of one component cannot be added up."""
    for heading in table.headings:
        if heading.mapping or squeezed(heading.text) not in _MEASURE_HEADINGS:
            continue
        pairs = dict.fromkeys(zip(names, table.view.column(heading.column, rows), strict=True))
        measures: dict[str, set[str]] = {}
        for name, cell in pairs:
            if isinstance(cell, str) and (word := squeezed(cell)):
                measures.setdefault(name, set()).add("each" if word in PIECES else word)
        if mixed := [name for name, found in measures.items() if len(found) > 1]:
            log.warning(
                table.header.address(heading.column),
                f"{quoted(heading.text)} differs between the rows of {listed(mixed)}, and the "
                "quantities were not converted. Give them all in the unit that the price is for.",
            )
