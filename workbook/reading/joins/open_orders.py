"""Orders that are still to be received: a table of their lines, or columns such as "Due W+1"."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from qrcore.arrays import Floats, Indices
from qrcore.errors import counted
from qrcore.inputs.fields import LARGEST
from qrcore.inputs.records import OpenOrders
from workbook.reading.columns.assign import assign, is_empty, one_of
from workbook.reading.columns.mappings import IGNORE
from workbook.reading.columns.match_headings import Meaning
from workbook.reading.history.matrix import factorized
from workbook.reading.history.movements import kinds_of
from workbook.reading.history.period_labels import Stamp, label
from workbook.reading.history.periods import Periods, start_of
from workbook.reading.history.timeline import Hints, UnclearPeriodsError, single_dates
from workbook.reading.joins.keys import Key, Keys, Partners, shown
from workbook.reading.joins.matching import check_quantities, matched
from workbook.reading.messages.cures import Remedy
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader, why_unreadable
from workbook.reading.parsing.text import is_blank, listed, quoted, squeezed, word_set, words
from workbook.reading.parsing.units import TIME_LETTERS
from workbook.reading.result import ColumnUse
from workbook.reading.tables.by_values import holds_dates, holds_numbers
from workbook.reading.tables.data_rows import split_rows
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.find_sheet import DUE
from workbook.reading.tables.keyed_table import KEYS, KeyedTable, keyed_table, with_keys_of
from workbook.reading.tables.table import ARRIVAL, PERIODS_AHEAD, Table

_PLACED = word_set(
    "order ordered ordering created creation posting document doc po placed transaction"
)
_OUTSTANDING = word_set("open outstanding remaining pending balance still offen")
_RECEIVED = word_set("received delivered")
_MONEY = word_set("value amount amt cost price total invoice invoiced billed % date")
_CLOSED = word_set(
    "closed received fullyreceived complete completed delivered done cancel cancelled canceled "
    "void voided draft rfq rfqsent rejected fullybilled"
)
_WHAT = "the open orders"
_CURE = "Enter the quantity still to come, 0 or more."


def of_open_orders(table: Table, components: KeyedTable, log: Log) -> KeyedTable | None:
    """Its `others` have the keys quantity, received, date and arrival."""
    table = with_keys_of(table, components) or table
    taken = assign(table, KEYS, log)
    usable = [h for h in table.headings if h.key != IGNORE and h not in taken.values()]
    usable = [h for h in usable if not is_empty(table, h.column)]
    others = [h for h in usable if h.key == ARRIVAL] or _quantity(table, usable, log)
    if "component" not in taken or not others:
        lacking, ours = ("quantities", "Quantity") if taken else ("names", "Component")
        log.error(
            table.where,
            f"No column of {lacking} was found in {_WHAT}. Give them the columns Component, "
            f"Quantity and Due date, or use {log.cures.mapping('Their heading', ours)}.",
            key="on_order",
        )
        return None
    if others[0].key != ARRIVAL:
        others += _due_date(table, usable, log)
    return keyed_table(table, taken, log, others=others)


def _as(heading: Heading, key: str) -> Heading:
    return replace(heading, meaning=replace(heading.meaning or Meaning(key), key=key))


def _quantity(table: Table, usable: Sequence[Heading], log: Log) -> list[Heading]:
    """What is outstanding; or what was ordered, and what has been received of it."""
    counts = [h for h in usable if h.mapping or _MONEY.isdisjoint(words(h.text))]
    named = [h for h in counts if h.key in ("quantity", "on_order", "current_order_quantity")]
    counts = [h for h in counts if h in named or (not h.key and holds_numbers(table, h))]
    still = [h for h in counts if _OUTSTANDING & {*words(h.text)} or "to" in words(h.text)]
    received = [h for h in counts if h not in still and _RECEIVED & {*words(h.text)}]
    rivals = [h for h in named if h.mapping] or still or [h for h in named if h not in received]
    if not rivals:
        return []
    chosen = one_of(table, "quantity", [_as(h, "quantity") for h in rivals], log)
    is_net = any(h.column == chosen.column for h in still)
    less = [_as(h, "received") for h in received if h.column != chosen.column and not is_net]
    return [chosen, *less[:1]]


def _due_date(table: Table, usable: Sequence[Heading], log: Log) -> list[Heading]:
    dates = [h for h in usable if h.key == "date" or (not h.key and _may_be_dates(table, h))]
    due = [h for h in dates if not DUE.isdisjoint(words(h.text))]
    plain = [h for h in dates if _PLACED.isdisjoint(words(h.text))]
    if rivals := [h for h in dates if h.mapping] or due or plain:
        return [one_of(table, "date", [_as(h, "date") for h in rivals], log)]
    if dates:
        log.warning(
            table.header.address(dates[0].column),
            f"{quoted(dates[0].text)} was not taken as the day that an order is due, so the orders "
            f"have none. If it is, use {log.cures.mapping(dates[0].text, 'Date')}.",
        )
    return []


def _may_be_dates(table: Table, heading: Heading) -> bool:
    """Under a heading such as Expected arrival, one date is enough."""
    is_due = not DUE.isdisjoint(words(heading.text))
    return holds_dates(table, heading, share=0) if is_due else holds_dates(table, heading)


def read_open_orders(
    source: KeyedTable,
    ours: Sequence[Key],
    pairs: tuple[Keys, Partners] | None,
    today: date,
    reader: NumberReader,
    hints: Hints,
    log: Log,
) -> OpenOrders:
    """`pairs` are the source's keys and their partners, if it has been joined already."""
    view, rows = source.table.view, source.rows
    if not rows:
        return OpenOrders(np.zeros(0, np.intp), np.zeros(0), np.zeros(0, "datetime64[D]"))
    # An order for something that is not planned here is no fault, even if it is the only one.
    lenient = replace(source, is_needed=False)
    keys, found = pairs or (source.keys, matched(lenient, source.keys.distinct, ours, _WHAT, log))
    if pairs is None:
        check_quantities(source, found, keys.distinct, _WHAT, log)
    at, records = keys.records(found.entries)
    components = found.components[at]

    def refuse(record: int, column: int, text: str) -> None:
        for index in components[records == record].tolist():
            log.row_error(view.address(rows[record], column), text, "on_order", index)

    def amounts(heading: Heading) -> Floats:
        cells = view.column(heading.column, rows)
        numbers = reader.read(
            cells, lambda at: view.address(rows[at], heading.column), dash=0.0, are_counts=True
        )
        outside = np.flatnonzero((numbers.values < 0) | (numbers.values > LARGEST)).tolist()
        for record in sorted({*numbers.unreadable, *numbers.units, *outside}):
            refuse(record, heading.column, why_unreadable("Quantity", cells[record], _CURE))
            numbers.values[record] = 0
        if heading.key == "quantity" and (blanks := np.flatnonzero(np.isnan(numbers.values))).size:
            text = f"Left out {counted(blanks.size, 'open order')} with no quantity."
            log.warning(view.address(rows[blanks[0]], heading.column), text)
        return np.nan_to_num(numbers.values) * (heading.meaning.scale if heading.meaning else 1)

    by_key = {heading.key: heading for heading in source.others}
    if ARRIVAL in by_key:
        quantity = np.concatenate([amounts(heading)[records] for heading in source.others])
        due = np.repeat(_arrivals(source.others, today), len(records))
        components_of = np.tile(components, len(source.others))
    else:
        for record, text in split_rows(source.table, rows).items():
            refuse(record, 0, text)
        quantity = amounts(by_key["quantity"])
        quantity -= amounts(by_key["received"]) if "received" in by_key else 0
        _check_lines(source, quantity, log)
        due = _due_dates(source, by_key.get("date"), hints, refuse, log)[records]
        quantity, components_of = quantity[records], components
    _list_columns(source, today, log)
    is_open = quantity > 0
    return OpenOrders(components_of[is_open], quantity[is_open], due[is_open])


def _arrivals(headings: Sequence[Heading], today: date) -> np.ndarray:
    """The first day of each period ahead. W+1 starts today, unless there is a W+0 that does."""
    said = [PERIODS_AHEAD.search(heading.text) for heading in headings]
    steps = [(TIME_LETTERS[each[1][0].lower()], int(each[2])) for each in said if each]
    first = min(1, *(number for _, number in steps))
    ahead = (Periods(unit, 0, today, {}, Stamp("date", 0)) for unit, _ in steps)
    return np.array([p.days(0, n - first)[-1] for p, (_, n) in zip(ahead, steps, strict=True)])


def _due_dates(
    source: KeyedTable,
    heading: Heading | None,
    hints: Hints,
    refuse: Callable[[int, int, str], None],
    log: Log,
) -> np.ndarray:
    due = np.full(len(source.rows), np.datetime64("NaT", "D"))
    if heading is None:
        return due
    view = source.table.view
    cells, which = factorized(view.column(heading.column, source.rows))
    labels = [label(cell) for cell in cells]
    try:
        stamps = single_dates(cells, labels, hints) if any(labels) else {}
    except UnclearPeriodsError as unclear:
        row = source.rows[int((which == unclear.at).argmax())]
        log.error(
            view.address(row, heading.column), str(unclear), *unclear.remedies, key="on_order"
        )
        return due
    days = [start_of(stamps[at]) if at in stamps else None for at in range(len(cells))]
    wrong = [at for at, day in enumerate(days) if day is None and not is_blank(cells[at])]
    if unknown := [
        at for at in wrong if isinstance(cell := cells[at], str) and not any(map(str.isdigit, cell))
    ]:
        row = source.rows[int((which == unknown[0]).argmax())]
        text = f"Took {listed(cells[at] for at in unknown)} as no due date."
        log.warning(view.address(row, heading.column), text)
    for record in np.flatnonzero(np.isin(which, [*{*wrong} - {*unknown}])).tolist():
        cure = "Write it as in 2024-01-31, or leave it blank."
        refuse(record, heading.column, why_unreadable("Due date", cells[which[record]], cure))
    return np.array(days, dtype="datetime64[D]")[which]


def _check_lines(source: KeyedTable, quantity: Floats, log: Log) -> None:
    """An export of all purchase orders also has those that were received or cancelled."""
    for heading in source.table.headings:
        if heading in source.headings or heading.key == IGNORE or heading.column in source.filtered:
            continue
        kinds, which = kinds_of(source, heading)
        closed = [at for at, kind in enumerate(kinds) if squeezed(kind) in _CLOSED]
        if closed and (quantity[np.isin(which, closed)] > 0).any():
            kept = [kind for at, kind in enumerate(kinds) if at not in closed]
            keep = Remedy("keep_rows", f"{heading.text}={', '.join(kept)}")
            cure = f"Say which are open, as with {log.cures.setting('keep_rows', keep.value)}."
            log.error(
                source.table.header.address(heading.column),
                f"Every open order counts as still to come, but {quoted(heading.text)} marks some "
                f"as {listed(kinds[at] for at in closed)}. "
                f"{cure if kept else 'Give only the orders that are open.'} If all are, use "
                f"{log.cures.mapping(heading.text, IGNORE)}.",
                *[keep] * bool(kept),
                key="on_order",
            )
    if blanks := [at for at, name in enumerate(source.names) if not name and quantity[at] > 0]:
        where = source.key_cell(int(source.keys.owners[blanks[0]]))
        log.warning(where, f"Left out {counted(len(blanks), 'open order')} with no component.")


def _list_columns(source: KeyedTable, today: date, log: Log) -> None:
    names = {"quantity": "Open order quantity", "received": "Received", "date": "Due date"}
    arrivals = [heading for heading in source.others if heading.key == ARRIVAL]
    days = dict(zip(arrivals, _arrivals(arrivals, today), strict=True)) if arrivals else {}
    for heading in source.others:
        remark = f"Due on {days[heading]}." if heading in days else ""
        name = names.get(heading.key or "", names["quantity"])
        where = source.table.header.address(heading.column)
        log.columns.append(ColumnUse(where, heading.text, name, remark=remark))


def compare_with_on_order(
    orders: OpenOrders, on_order: Floats, ours: Sequence[Key], where: str, log: Log
) -> None:
    rows: Indices = np.flatnonzero(
        np.abs(np.bincount(orders.row, orders.quantity, len(ours)) - on_order) > 1e-6
    )
    if len(rows):
        log.warning(
            where,
            f"On order is not the sum of {_WHAT} for {counted(len(rows))} "
            f"({listed(shown(ours[at]) for at in rows.tolist())}). The open orders were used.",
        )
