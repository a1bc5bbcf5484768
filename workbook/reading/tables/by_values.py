"""What a column is, going by its values, where its heading does not say."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from workbook.cells import Cell
from workbook.reading.columns.match_headings import FORECAST, Meaning
from workbook.reading.history.period_labels import label, marked_kind
from workbook.reading.parsing.choices import switch
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.text import is_blank, squeezed, text_of, word_set, words
from workbook.reading.parsing.units import CURRENCIES
from workbook.reading.tables.find_header import Heading

if TYPE_CHECKING:
    from workbook.reading.tables.table import Table

# The rank of a meaning that no heading gave, after that of every name.
GUESSED = 1000

_IN, _OUT = word_set("in instock available"), word_set("out outofstock oos")
_IN_STOCK = word_set("instock isinstock available isavailable availability onshelf instockflag")
OUT_OF_STOCK = word_set("outofstock isoutofstock stockout isstockout stockoutflag oos soldout")
_AMOUNT = word_set(
    "qty quantity units sold sales demand usage used issued shipped pcs pieces out orders"
)
_NO_AMOUNT = (
    FORECAST
    | frozenset(CURRENCIES)
    | word_set(
        "id no nr number code line price cost value revenue total tax discount margin profit rate "
        "% stock inventory balance hand level lead weight received receipts year zip "
        "type document doc group category class status key"
    )
)
_PRODUCT = word_set("item sku product part material article goods drug")
_MOST = 0.9


def flag(cell: Cell) -> bool | None:
    """What a cell says as yes or no, or None."""
    text = text_of(cell)
    if is_number(cell):
        return {"1": True, "0": False}.get(text.removesuffix(".0").removesuffix(",0"))
    return squeezed(text) in _IN if squeezed(text) in _IN | _OUT else switch(cell)


def are_flags(cells: Iterable[Cell]) -> bool:
    said = [flag(cell) for cell in set(cells) if not is_blank(cell)]
    return bool(said) and None not in said


def is_stock_mark(table: "Table", heading: Heading) -> bool:
    """In stock says yes or no in a history, and how many in a table of components."""
    is_named = squeezed(heading.text) in _IN_STOCK | OUT_OF_STOCK and not heading.mapping
    is_mapped = heading.key == "on_hand" and heading.mapping is not None
    if heading.key == "in_stock":
        return True
    return (is_named or is_mapped) and are_flags(table.view.column(heading.column, table.below))


def holds_dates(table: "Table", heading: Heading, share: float = _MOST) -> bool:
    """A bare number is a period only as 202401 or 20240131, or if its heading says so."""
    cells = [cell for cell in table.view.column(heading.column, table.sample) if not is_blank(cell)]
    is_counted = marked_kind(heading.text) is not None and len(words(heading.text)) < 3

    def is_date(cell: Cell) -> bool:
        found = label(cell)
        if found is None or found.other_words:
            return False
        if is_number(cell) and found.is_bare_number:
            return is_counted or (
                len(text_of(cell)) in (6, 8) and text_of(cell)[:2] in ("19", "20")
            )
        return not is_number(cell) and found.first.kind != "numbered"

    return bool(cells) and sum(map(is_date, cells)) >= max(share * len(cells), 1)


def holds_numbers(table: "Table", heading: Heading) -> bool:
    cells = [cell for cell in table.view.column(heading.column, table.sample) if not is_blank(cell)]
    return bool(cells) and sum(map(is_number, cells)) >= _MOST * len(cells)


def as_transactions(table: "Table") -> "Table":
    """Names that repeat, with dates and quantities, are a long history under any headings."""
    is_named = any(h.key == "component" and not is_vague(h) for h in table.headings)
    if table.series or (table.is_long_history and is_named):
        return table
    unknown = [heading for heading in table.headings if heading.key is None]
    found: dict[Heading, str] = {}
    if table.keys.isdisjoint(("date", "year")):
        found |= {heading: "date" for heading in unknown if holds_dates(table, heading)}
        if not found:
            return table
    numeric = [h for h in unknown if h not in found and holds_numbers(table, h)]
    if not table.has_quantity:
        amounts = [heading for heading in numeric if _may_be_amount(heading)]
        for telling in (word_set("qty quantity"), _AMOUNT):
            amounts = [h for h in amounts if not telling.isdisjoint(words(h.text))] or amounts
        found |= dict.fromkeys(amounts, "quantity")
    if (tried := _guessing(table, found)).is_transactions:
        return tried
    rest = [] if is_named else [heading for heading in unknown if heading not in found]
    names = [h for h in rest if h not in numeric or _holds_codes(table, h)]
    names = [h for h in names if _is_sure(_guessing(table, found | {h: "component"}))]
    names = [h for h in names if not _PRODUCT.isdisjoint(words(h.text))] or names
    return _guessing(table, found | dict.fromkeys(names, "component")) if names else table


def is_vague(heading: Heading) -> bool:
    """Among transactions, a bare Name or ID is more often that of the order."""
    return not heading.mapping and squeezed(heading.text) in (
        "name",
        "id",
        "no",
        "code",
        "reference",
    )


def _may_be_amount(heading: Heading) -> bool:
    said = words(heading.text)
    return _NO_AMOUNT.isdisjoint(said) and "in" not in (
        *said[:1],
        *said[-1:],
    )  # "Qty in" is received


def _holds_codes(table: "Table", heading: Heading) -> bool:
    said, cells = words(heading.text), table.view.column(heading.column, table.sample)
    is_named = not _PRODUCT.isdisjoint(said) or said[-1:] == ("id",)
    return is_named or all(re.fullmatch(r"\d{3,}", text_of(cell)) for cell in cells)


def _guessing(table: "Table", keys: Mapping[Heading, str]) -> "Table":
    headings = [
        replace(h, meaning=Meaning(keys[h], GUESSED)) if h in keys else h for h in table.headings
    ]
    return replace(table, headings=headings)


def _is_sure(table: "Table") -> bool:
    """A guessed name has one price, more or less, where a customer or a region has many."""
    name = table.repeated_name
    price = next((h for h in table.headings if h.key == "unit_price"), None)
    if not (table.is_transactions and name and price):
        return table.is_transactions
    names, prices = (table.view.column(h.column, table.sample) for h in (name, price))
    return len({*zip(names, prices, strict=True)}) <= 2 * len(set(names)) > 2
