"""Which column is taken for what, when several may be meant."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from workbook.reading.columns.match_headings import NAMES, STOCKS, is_forecast
from workbook.reading.columns.prices import (
    as_total,
    confirmed,
    is_paid,
    per_container,
    warn_of_cost,
    without_totals,
)
from workbook.reading.messages.cures import remap
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import filled, is_blank, listed, quoted, squeezed, words
from workbook.reading.parsing.units import PIECES
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.table import Table

_EITHER_WILL_DO = ("component", "currency", "location", "supplier")
_DAY_OF_DEMAND = ("order", "posting", "invoice", "created", "transaction")


@dataclass(frozen=True)
class Sum(Heading):
    """The first of several columns that the user mapped to one stock figure."""

    addends: tuple[Heading, ...] = ()


def is_empty(table: Table, column: int) -> bool:
    return all(is_blank(table.view.cell(row, column)) for row in table.below)


def assign(table: Table, keys: Collection[str], log: Log) -> dict[str, Heading]:
    """The column for each of these keys. An empty column is no rival, and is never taken."""
    rivals: dict[str, list[Heading]] = {}
    for heading in table.headings:
        if heading.key and heading.key in keys and not is_empty(table, heading.column):
            rivals.setdefault(heading.key, []).append(heading)
    taken = {key: one_of(table, key, headings, log) for key, headings in rivals.items()}
    price = taken.get("unit_price")
    if price and not price.mapping and table.header.address(price.column) not in log.undecided:
        taken["unit_price"] = as_total(table, price, log) or per_container(table, price, log)
        warn_of_cost(table, taken["unit_price"], log)
    return taken


def one_of(table: Table, key: str, rivals: Sequence[Heading], log: Log) -> Heading:
    """The user's choice wins, and then a sure heading. So does a code over a description."""
    if mapped := [heading for heading in rivals if heading.mapping]:
        rivals = [heading for heading in mapped if _rank(heading) == min(map(_rank, mapped))]
        if key in STOCKS and len(mapped) > 1:
            first, *others = mapped
            return Sum(**vars(first), addends=(*others,))
    if key == "component" and len(rivals) > 1 and not table.is_long_history:
        rivals = [heading for heading in rivals if not _is_category(table, heading)] or rivals
    if key == "quantity" and len(rivals) > 1:
        rivals = [heading for heading in rivals if not is_forecast(heading.text)] or rivals
    else:
        rivals = _surest(table, key, rivals)
    if key == "unit_price" and len(rivals) > 1:
        rivals = without_totals(table, rivals)
    if key == "date" and len(rivals) > 1:
        rivals = _fullest(table, rivals)
    if key == "location" and len(rivals) > 1:
        rivals = _most_telling(table, rivals)
    first = min(rivals, key=_rank)
    if key in _EITHER_WILL_DO or all(_agree(table, first, other) for other in rivals):
        return first
    if (
        key == "date"
        and table.is_transactions
        and len(likely := [h for h in rivals if _is_likely(key, h)]) == 1
    ):
        _warn_of_rivals(table, key, likely[0], rivals, log)
        return likely[0]
    if _is_tentative(first) and key in NAMES.keys() - {"date", "quantity"}:
        _warn_of_rivals(table, key, first, rivals, log)
        return first
    if key == "unit_price" and (price := confirmed(table, rivals, log)):
        return price
    return ask(table, key, rivals, log)


def _rank(heading: Heading) -> int:
    return heading.meaning.rank if heading.meaning else 0


def _is_tentative(heading: Heading) -> bool:
    return heading.meaning is not None and heading.meaning.is_tentative


def _surest(table: Table, key: str, rivals: Sequence[Heading]) -> Sequence[Heading]:
    """Those with a sure heading, unless only another column tells the components apart."""
    sure = [heading for heading in rivals if not _is_tentative(heading)]
    if key == "component" and sure and len(sure) < len(rivals) and not table.is_long_history:
        counts = {h.column: len({*table.view.column(h.column, table.below)}) for h in rivals}
        best = max(rivals, key=lambda heading: counts[heading.column])
        if counts[best.column] > max(counts[heading.column] for heading in sure):
            return [best]
    return sure or rivals


def _told_apart(table: Table, rivals: Sequence[Heading]) -> list[str]:
    texts = [heading.text for heading in rivals]
    if len({text.lower() for text in texts}) == len(texts):
        return texts
    return [table.view.column_name(heading.column) for heading in rivals]


def ask(table: Table, key: str, rivals: Sequence[Heading], log: Log) -> Heading:
    ours, texts = NAMES[key][0], _told_apart(table, rivals)
    likeliest = [at for at, heading in enumerate(rivals) if _is_likely(key, heading)]
    best = likeliest[0] if likeliest else rivals.index(min(rivals, key=may_be_money))
    likely = texts[best]
    what = f"{ours}, which is what you pay" if key == "unit_price" else ours
    log.undecided |= {table.header.address(heading.column) for heading in rivals}
    log.error(
        table.header.address(rivals[1].column),
        f"{listed(texts)} could each be the {what}. Choose with {log.cures.mapping(likely, ours)}.",
        remap(likely, ours, is_example=len(likeliest) != 1),
        key=key,
    )
    return rivals[best]


def may_be_money(heading: Heading) -> bool:
    """Whether it says Sales, and nothing of units."""
    said = {*words(heading.text)}
    return "sales" in said and said.isdisjoint(("qty", "quantity", "volume", *PIECES))


def _fullest(table: Table, rivals: Sequence[Heading]) -> list[Heading]:
    """A date that many rows lack, such as that of payment, cannot date them all."""
    rows = table.below[:: len(table.below) // 1000 + 1]
    counts = [len(filled(table.view.column(heading.column, rows))) for heading in rivals]
    return [h for h, count in zip(rivals, counts, strict=True) if count >= 0.8 * max(counts)]


def _is_likely(key: str, heading: Heading) -> bool:
    """Of several prices, the one paid; of dates, that of the demand; of quantities, the demand."""
    if key == "date":
        return any(word in squeezed(heading.text) for word in _DAY_OF_DEMAND)
    if key == "quantity":
        return heading.key == "demand" and not may_be_money(heading)
    return key == "unit_price" and is_paid(heading)


def _warn_of_rivals(
    table: Table, key: str, first: Heading, rivals: Sequence[Heading], log: Log
) -> None:
    others = [t for t, h in zip(_told_apart(table, rivals), rivals, strict=True) if h is not first]
    ours = NAMES[key][0]
    both = " Columns that are all named so are added up." if key in STOCKS else ""
    log.add(
        "note" if key == "date" or "hand" in squeezed(first.text) else "warning",
        table.header.address(first.column),
        f"{quoted(first.text)} was taken as {ours}, and not {listed(others)}. If that is wrong, "
        f"use {log.cures.mapping(others[0], ours)}.{both}",
    )


def _most_telling(table: Table, rivals: Sequence[Heading]) -> list[Heading]:
    """Of Plant and Storage location, the one that best tells a component's rows apart."""
    names = [
        table.view.column(h.column, table.below) for h in table.headings if h.key == "component"
    ]
    counts = [
        len({*zip(table.view.column(heading.column, table.below), *names, strict=True)})
        for heading in rivals
    ]
    return [heading for heading, count in zip(rivals, counts, strict=True) if count == max(counts)]


def _is_category(table: Table, heading: Heading) -> bool:
    """Beside a part number, a column named Material may hold steel, steel, brass."""
    cells = [cell for cell in table.view.column(heading.column, table.below) if cell]
    return heading.text.lower() != "component" and 2 * len(set(cells)) < len(cells)


def _agree(table: Table, one: Heading, other: Heading) -> bool:
    if one is other or not one.meaning or not other.meaning:
        return True
    same_unit = (one.meaning.time, one.meaning.scale) == (other.meaning.time, other.meaning.scale)
    cells = [table.view.column(heading.column, table.below) for heading in (one, other)]
    return same_unit and cells[0] == cells[1]
