"""A long history may be a list of all stock movements, of which only some are demand."""

from collections.abc import Sequence

import numpy as np

from qrcore.arrays import Floats
from qrcore.errors import counted
from workbook.reading.columns.mappings import IGNORE
from workbook.reading.messages.cures import Remedy
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import listed, quoted, squeezed, text_of, word_set, words
from workbook.reading.parsing.units import PIECES
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.keep_rows import BLANK, NEGATIVE
from workbook.reading.tables.keyed_table import KeyedTable

# Whole cells, without their spaces, so that a customer named Budget Cars is not one.
_NOT_DEMAND = word_set(
    "receipt receipts goodsreceipt purchasereceipt poreceipt materialreceipt itemreceipt "
    "wareneingang forecast forecasts fcst prognose budget openingbalance closingbalance "
    "openingstock closingstock in inbound purchase purchases purchaseinvoice purchaseorder bill "
    "transfer stocktransfer materialtransfer transferorder adjustment stockadjustment "
    "inventoryadjustment positiveadjmt negativeadjmt stockreconciliation stockcount stocktake "
    "scrap cancel cancelled canceled void voided quote quotation draft plan output proposed"
)
_RETURNS = word_set(
    "return returns returned refund refunded creditmemo creditnote salesreturn "
    "202 222 232 242 252 262 282 292 602 651 653"
)
_DEMAND = word_set(
    "issue issues goodsissue materialissue sale sales sold invoice salesinvoice salesreceipt "
    "cashsale order salesorder salesshipment shipment shipped delivery deliverynote "
    "itemfulfillment consumption usage out outbound actual actuals warenausgang"
)
# SAP's goods issues: to a cost centre, project, sales order, asset, order, network or customer.
# Their reversals are among the returns.
_ISSUE_CODES = word_set("201 221 231 241 251 261 281 291 601")
_MOVEMENT_HEADINGS = word_set(
    "movement movementtype movementcode movetype mvt mvttype mvmt mvmttype mty bwart bwa "
    "bewegungsart transactiontype transactioncode transtype txntype trxtype entrytype vouchertype "
    "documenttype doctype operationtype direction inperout"
)
_MEASURE_HEADINGS = word_set("uom unit unitofmeasure unitofentry eun einheit mengeneinheit")
_FEWEST_REPEATS = 3
_MOST_KINDS = 40
_MOST_RETURNED = 1 / 3
# Rows that hold less than this share of every component's quantity cannot move its plan.
_NEGLIGIBLE = 0.02


def check_kinds(source: KeyedTable, amounts: Floats, log: Log) -> bool:
    """Asks which rows count, where a column such as Type or Status marks some as other than demand.

    Gives whether it asked.
    """
    for heading in source.table.headings:
        is_used = heading in source.headings and heading.key not in ("status", "supplier")
        if is_used or heading.key == IGNORE or heading.column in source.filtered:
            continue
        kinds, which = kinds_of(source, heading)
        if len(kinds) < 2:
            continue
        totals = np.bincount(which, np.nan_to_num(amounts), len(kinds)).astype(float)
        is_doubtful = _doubtful(heading, kinds, totals)
        sizes = np.abs(np.nan_to_num(amounts))
        if not sizes[is_doubtful[which]].any():
            continue
        owners = source.keys.owners
        matters = np.bincount(owners, sizes * is_doubtful[which]) > _NEGLIGIBLE * np.bincount(
            owners, sizes
        )
        is_costly = bool(matters.any())
        sums = [f"{quoted(kind)} {total:,.10g}" for kind, total in zip(kinds, totals, strict=True)]
        kept = [kind for kind, doubt in zip(kinds, is_doubtful, strict=True) if not doubt]
        is_guess = not kept or any(squeezed(kind) not in _NOT_DEMAND for kind in {*kinds} - {*kept})
        keep = Remedy("keep_rows", f"{heading.text}={', '.join(kept or kinds[:1])}", is_guess)
        log.add(
            "error" if is_costly else "warning",
            source.table.header.address(heading.column),
            f"Every row of the history counts as demand, but {quoted(heading.text)} marks "
            f"different kinds, with these quantities: {', '.join(sums[:12])}. Say which are "
            f"demand, as with {log.cures.setting('keep_rows', keep.value)}. If all are, use "
            f"{log.cures.mapping(heading.text, IGNORE)}.",
            keep,
            key="history",
        )
        if is_costly:
            return True  # another column may well mark the same rows
    return False


def kinds_of(source: KeyedTable, heading: Heading) -> tuple[list[str], np.ndarray]:
    """The few values of a column, and which is on each record. Nothing if it has many."""
    cells = source.table.view.column(heading.column, source.rows)
    distinct = dict.fromkeys(cells)
    if len(distinct) > _MOST_KINDS:
        return [], np.zeros(0, dtype=np.intp)
    kinds: dict[str, int] = {}
    codes = {cell: kinds.setdefault(text_of(cell) or BLANK, len(kinds)) for cell in distinct}
    return [*kinds], np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells))


def _doubtful(heading: Heading, kinds: Sequence[str], totals: Floats) -> np.ndarray:
    """Under Movement type, whatever is not known as demand; elsewhere, what is known as not."""
    letters = [squeezed(kind) for kind in kinds]
    is_movement = squeezed(heading.text) in _MOVEMENT_HEADINGS
    is_return = np.array([each in _RETURNS and (is_movement or each.isalpha()) for each in letters])
    if is_movement:
        is_other = np.array([each not in _DEMAND | _ISSUE_CODES for each in letters])
    elif {"state", "country", "region"}.isdisjoint(words(heading.text)) or "in" not in letters:
        # Beside closed orders, open ones are yet to ship. An open invoice is only unpaid.
        others = _NOT_DEMAND | {"open"} if "closed" in letters else _NOT_DEMAND
        is_other = np.array([each in others for each in letters])
    else:
        is_other = np.zeros(len(kinds), dtype=bool)  # IN is India, or Indiana
    # A return with the opposite sign is netted, as it should be.
    is_netted = totals * totals[~is_other & ~is_return].sum() < 0
    return np.where(is_return, ~is_netted, is_other)


def as_issued(source: KeyedTable, amounts: Floats, heading: Heading, log: Log) -> Floats:
    """Stock ledgers write issues as negatives, and receipts, which nearly cancel them, as not."""
    where = source.table.header.address(heading.column)
    above, below = amounts[amounts > 0].sum(), -amounts[amounts < 0].sum()
    if above < _MOST_RETURNED * below:
        text = f"The negative quantities under {quoted(heading.text)} were taken as issues"
        text += " from stock, and any others as returns."
        if above and not source.filtered:
            cure = log.cures.setting("keep_rows", f"{heading.text}={NEGATIVE}")
            log.warning(where, f"{text} If those are receipts, use {cure}.")
        else:
            log.note(where, text)
        return -amounts
    if below > _MOST_RETURNED * above:
        keep = Remedy("keep_rows", f"{heading.text}={NEGATIVE}")
        log.add(
            "error" if below > above else "warning",
            where,
            f"Negative quantities count as returns, and cancel {min(below / above, 1):.0%} of the "
            f"demand. If they are the issues from stock, use "
            f"{log.cures.setting('keep_rows', keep.value)}.",
            keep,
            key="history",
        )
    return amounts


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
            "and were added to it. If they were exported twice, export the history again.",
        )


def check_measures(source: KeyedTable, log: Log) -> None:
    """Boxes and pieces of one component cannot be added up."""
    table, rows, names = source.table, source.rows, source.names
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
