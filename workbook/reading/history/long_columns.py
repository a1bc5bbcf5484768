"""Which columns of a long table are its date, its quantity and its mark of being in stock."""

from dataclasses import dataclass

import numpy as np

from workbook.reading.columns.assign import assign, is_empty, may_be_money, one_of
from workbook.reading.columns.confirm_headings import amount
from workbook.reading.history.period_labels import marked_kind
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import quoted
from workbook.reading.tables.by_values import GUESSED, is_stock_mark
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.table import QUANTITIES, Table

_FINEST_FIRST = (None, "days", "weeks", "months", "quarters")


@dataclass(frozen=True)
class LongColumns:
    """`parts` are the columns that complete `when`: the year, and the month of a day."""

    when: Heading
    parts: list[Heading]
    quantity: Heading
    in_stock: Heading | None = None

    @property
    def times(self) -> list[Heading]:
        return [self.when, *self.parts]

    @property
    def headings(self) -> list[Heading]:
        return [*self.times, self.quantity, *filter(None, [self.in_stock])]


def long_columns(table: Table, log: Log) -> LongColumns | None:
    """None if the dates or the quantities are all blank."""
    amounts = [h for h in table.headings if h.key in QUANTITIES and not is_empty(table, h.column)]
    if len(amounts) > 1:
        amounts = [h for h in amounts if h.mapping or _has_amounts(table, h)] or amounts
    # Beside a quantity, Sales is its value; and Reorder quantity is not demand.
    best = min(amounts, key=lambda h: (not h.mapping, QUANTITIES.index(h.key or "")), default=None)
    if best is None or not (times := time_columns(table, log)):
        return None
    amounts = [h for h in amounts if h.key == best.key or not _is_not_demand(table, h, best)]
    quantity = one_of(table, "quantity", amounts, log)
    for heading, role in ((times[0], "date"), (quantity, "quantity")):
        where = table.header.address(heading.column)
        if heading.meaning and heading.meaning.rank == GUESSED and where not in log.undecided:
            log.note(
                where,
                f"{quoted(heading.text)} was taken as the {role} of the history, by its values. If "
                f"that is wrong, use {log.cures.mapping('Their heading', role.capitalize())}.",
            )
    mark = next((h for h in table.headings if h != quantity and is_stock_mark(table, h)), None)
    return LongColumns(times[0], times[1:], quantity, mark)


def _has_amounts(table: Table, heading: Heading) -> bool:
    """An export fills a field that nobody keeps with 0."""
    return any(
        abs(amount(cell)) > 0 for cell in set(table.view.column(heading.column, table.below))
    )


def _is_not_demand(table: Table, heading: Heading, quantity: Heading) -> bool:
    """Whether it is money, or a lot size that each component keeps."""
    rows = table.sample
    values, amounts = (table.numbers(h.column, rows) for h in (heading, quantity))
    if heading.key == "current_order_quantity" and table.repeated_name:
        names = table.view.column(table.repeated_name.column, table.below)
        cells = table.view.column(heading.column, table.below)
        return len({*zip(names, cells, strict=True)}) == len(set(names))
    if may_be_money(heading) and np.nansum(values % 1) and not np.nansum(amounts % 1):
        return True
    for other in table.headings:
        if other not in (heading, quantity):
            prices = table.numbers(other.column, rows)
            agree = (abs(amounts * prices - values) <= 0.01 * abs(values)) & (prices != 1)
            if agree.sum() > len(rows) / 2:
                return True
    return False


def time_columns(table: Table, log: Log) -> list[Heading]:
    """The finest column of dates, and then those that complete it."""
    times = [h for h in table.headings if h.key == "date" and not is_empty(table, h.column)]
    year = assign(table, ["year"], log).get("year")
    if not times:
        return [year] if year else []
    times = [h for h in times if h.mapping] or times
    ranks = {h.column: _FINEST_FIRST.index(marked_kind(h.text)) for h in times}
    finest = [h for h in times if ranks[h.column] == min(ranks.values())]
    plain = [h for h in finest if h.meaning and h.meaning.rank == 0]
    when = one_of(table, "date", plain or finest, log)
    month = next((h for h in times if marked_kind(h.text) == "months"), None)
    parts = [month] if month and year and marked_kind(when.text) == "days" else []
    return [when, *parts, *filter(None, [year])]
