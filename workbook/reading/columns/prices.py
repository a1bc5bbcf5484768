"""Which of several prices is what one unit of the quantities costs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from qrcore.arrays import Floats
from workbook.cells import Cell
from workbook.reading.columns.confirm_headings import amount, sampled
from workbook.reading.columns.match_headings import (
    OTHER_MEASURES,
    Meaning,
    near_miss,
    says_other_thing,
)
from workbook.reading.messages.cures import remap
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import quoted, squeezed, word_set, words
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.table import QUANTITIES, Table

_PAID = word_set(
    "cost purchas buy einkauf achat cout moving standard std supplier vendor valuation"
)
LINE_VALUE = word_set("value amount total extended subtotal wert betrag")
_CONTAINERS = OTHER_MEASURES - word_set("cent cents ct pence") | word_set("package outer bundle")
OTHER_COSTS = word_set(
    "holding carrying storage order ordering shortage stockout shipping freight transport "
    "handling setup annual center centre extended line"
)
_OF_DEMAND = word_set("annual yearly usage consumption demand sales sold cogs revenue")
_SAMPLE, _COMPARED, _FEWEST_CHANGES = 200, 2000, 5
_FAR = 5  # no margin or tax puts a line's value this far from quantity times price


def is_paid(heading: Heading) -> bool:
    """Whether the heading says that this is what was paid. A bare Price may be what is charged."""
    return any(stem in squeezed(heading.text) for stem in _PAID)


def divisor(table: Table, value: Heading) -> Heading | None:
    """The quantity that a Total value is for: a transaction's, a year's demand, or the stock."""
    keys: tuple[str, ...] = ("on_hand", "quantity")
    if table.is_transactions:
        keys = QUANTITIES
    elif not _OF_DEMAND.isdisjoint(words(value.text)):
        keys = ("annual_demand", "quantity")
    found = [heading for heading in table.headings if heading.key in keys]
    return min(found, key=lambda h: (not h.mapping, keys.index(h.key or "")), default=None)


def price_changes(table: Table, value: Heading, units: Heading) -> tuple[Floats, Floats]:
    """How far a value moves from a component's transaction to its next of another quantity.

    Gives the relative changes of the value itself, and of the value for one unit.
    """
    assert table.repeated_name is not None
    rows, latest, changes = table.below[:_COMPARED], dict[Cell, tuple[float, float]](), []
    values, counts = (np.abs(table.numbers(h.column, rows)).tolist() for h in (value, units))
    names = table.view.column(table.repeated_name.column, rows)
    for name, worth, count in zip(names, values, counts, strict=True):
        if 0 < worth < np.inf and 0 < count < np.inf:
            if name in latest and count != latest[name][1]:
                change = worth / latest[name][0]
                changes.append((change, change * latest[name][1] / count))
            latest[name] = worth, count
    itself, for_one = np.abs(np.reshape(changes, (-1, 2)) - 1).T
    return itself, for_one


def as_total(table: Table, price: Heading, log: Log) -> Heading | None:
    """A Cost that rises in step with the quantity is that of the whole line."""
    if not (table.is_transactions and price.meaning and (units := divisor(table, price))):
        return None
    itself, for_one = price_changes(table, price, units)
    if len(itself) < _FEWEST_CHANGES or np.mean(for_one < itself / 4) < 0.8:
        return None
    log.warning(
        table.header.address(price.column),
        f"{quoted(price.text)} rises with {quoted(units.text)}, so was taken as the value of the "
        f"whole row. If it is for one unit, use {log.cures.mapping(price.text, 'Unit price')}.",
    )
    return replace(price, meaning=replace(price.meaning, is_total=True))


def without_totals(table: Table, rivals: Sequence[Heading]) -> Sequence[Heading]:
    """Leaves out a "Cost" that is another of the prices times a quantity."""
    rows, totals = table.sample, set()
    counts = [h for h in table.headings if h.key in (*QUANTITIES, "on_hand", "annual_demand")]
    for total, price, count in product(rivals, rivals, counts):
        values, prices, units = (table.numbers(h.column, rows) for h in (total, price, count))
        telling = (units != 1) & (np.nan_to_num(values) != 0)
        if 2 * np.isclose(prices * units, values, rtol=0.01)[telling].sum() > telling.sum():
            totals.add(total)
    return [heading for heading in rivals if heading not in totals] or rivals


def warn_of_cost(table: Table, price: Heading, log: Log) -> None:
    """A bare Price beside something like a cost is probably what is charged."""
    if not is_paid(price) and (costs := [h for h in table.headings if _is_cost(table, h, price)]):
        log.warning(
            table.header.address(price.column),
            f"{quoted(price.text)} was taken as what you pay for a unit. If that is "
            f"{quoted(costs[0].text)}, use {log.cures.mapping(costs[0].text, 'Unit price')}.",
        )


def confirmed(table: Table, rivals: Sequence[Heading], log: Log) -> Heading | None:
    """The one price that gives each line's value, when multiplied by its quantity.

    That cannot tell a cost from a selling price, since a sale's value confirms the wrong one.
    """
    if len({*map(is_paid, rivals)}) > 1:
        return None
    found = [(price, value) for price in rivals if (value := _confirming(table, price))]
    if len(found) != 1:
        return None
    ((price, value),) = found
    other = next(rival for rival in rivals if rival is not price)
    log.add(
        "note" if price.key else "warning",
        table.header.address(price.column),
        f"{quoted(price.text)} was taken as the Unit price, and not {quoted(other.text)}, since "
        f"the quantity times it gives {quoted(value.text)}. If that is wrong, use "
        f"{log.cures.mapping(other.text, 'Unit price')}.",
    )
    return replace(price, meaning=price.meaning or Meaning("unit_price"))


def per_container(table: Table, price: Heading, log: Log) -> Heading:
    """Beside a price for a pack, it is unclear whether the quantities count packs or pieces."""
    packs = [heading for heading in table.headings if _is_pack_price(table, heading, price)]
    if not packs:
        _check_line_value(table, price, log)
        return price
    if chosen := confirmed(table, [price, *packs], log):
        return chosen
    where, pack = table.header.address(packs[0].column), packs[0].text
    text = (
        f"{quoted(price.text)} and {quoted(pack)} differ. If the quantities count what "
        f"{quoted(pack)} is for, use {log.cures.mapping(pack, 'Unit price')}"
    )
    if table.is_long_history:
        log.undecided |= {where, table.header.address(price.column)}
        cure = f"If not, use {log.cures.mapping(price.text, 'Unit price')}."
        remedy = remap(price.text, "Unit price", is_example=True)
        log.error(where, f"{text}. {cure}", remedy, key="unit_price")
    else:
        log.warning(where, f"{text}. {quoted(price.text)} was used.")
    return price


def _is_cost(table: Table, heading: Heading, price: Heading) -> bool:
    return (
        is_paid(heading)
        and OTHER_COSTS.isdisjoint(words(heading.text))
        and (heading.key or near_miss(heading.text)) == "unit_price"
        and _differs(table, heading, price)
    )


def _is_pack_price(table: Table, heading: Heading, price: Heading) -> bool:
    said = words(heading.text)
    return (
        heading.key is None
        and not _CONTAINERS.isdisjoint(said)
        and not {"price", "cost"}.isdisjoint(said)
        and not says_other_thing(heading.text, "unit_price")
        and _differs(table, heading, price)
    )


def _differs(table: Table, heading: Heading, price: Heading) -> bool:
    cells = sampled(table.header, heading.column)
    return any(amount(cell) > 0 for cell in cells) and cells != sampled(table.header, price.column)


def _check_line_value(table: Table, price: Heading, log: Log) -> None:
    if not table.is_long_history or "price_unit" in table.keys or _confirming(table, price):
        return
    ratios = [(value, np.median(ratio)) for value, ratio in _ratios(table, price)]
    if ratios and all(not 1 / _FAR < ratio < _FAR for _, ratio in ratios):
        value, ratio = ratios[0]
        log.warning(
            table.header.address(value.column),
            f"{quoted(value.text)} is typically {ratio:.3g} times the quantity times "
            f"{quoted(price.text)}. Check that the price is for the unit of the quantities.",
        )


def _confirming(table: Table, price: Heading) -> Heading | None:
    """The column of line values that this price gives, but for rounding and a few discounts."""
    ratios = _ratios(table, price)
    return next((value for value, ratio in ratios if np.mean(abs(ratio - 1) < 0.02) >= 0.8), None)


def _ratios(table: Table, price: Heading) -> list[tuple[Heading, Floats]]:
    """Each column that may hold the lines' values, over quantity times price."""
    rows = table.below[:: len(table.below) // _SAMPLE + 1]
    values = [h for h in table.headings if not h.key and not LINE_VALUE.isdisjoint(words(h.text))]
    quantities = [heading for heading in table.headings if heading.key in QUANTITIES]
    prices = table.numbers(price.column, rows) * (price.meaning.scale if price.meaning else 1)
    found = []
    for quantity, value in product(quantities, values):
        worth = np.abs(table.numbers(quantity.column, rows) * prices)
        with np.errstate(all="ignore"):
            ratio = np.abs(table.numbers(value.column, rows)) / np.where(worth > 0, worth, np.nan)
        if (ratio > 0).any():
            found.append((value, ratio[ratio > 0]))
    return found
