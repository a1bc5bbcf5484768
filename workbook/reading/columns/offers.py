"""Unused columns that could stand in for a price, a demand or a stock that is missing.

An offer is made only where the heading says what the column holds and its values fit.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from workbook.reading.columns.confirm_headings import amount, sampled
from workbook.reading.columns.mappings import TOTAL_VALUE
from workbook.reading.columns.match_headings import Meaning, is_forecast, with_units_of
from workbook.reading.columns.prices import LINE_VALUE, OTHER_COSTS, divisor, is_paid, price_changes
from workbook.reading.messages.cures import Offer, remap
from workbook.reading.parsing.text import quoted, word_set, words
from workbook.reading.parsing.units import CURRENCIES
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.table import Table

_NEVER = word_set(
    "id no nr code key account date rank % tax vat discount discounts margin profit weight "
    "lead cover min max minimum maximum safety reorder opening refunded"
)
_PRICES = word_set("price prices cost costs rate msrp preis prix precio prezzo")
_CHARGED = word_set("selling sell sale sales retail list msrp revenue vendita")
_TOTALS = LINE_VALUE | word_set("sales cogs revenue valuation")
_MONEY = _PRICES | LINE_VALUE - {"total"} | {*CURRENCIES, "revenue", "cogs"}
_UNITS = word_set("qty quantity quantities units")
_SOLD = word_set(
    "sold sales demand usage used consumption consumed issues issued shipped absatz verbrauch "
    "bedarf ventes ventas vendite"
)
_STOCK = word_set("stock stocks inventory inv hand balance availability available bestand")

_USUAL_DISCOUNT = 0.3

_Ranked = tuple[float, Offer]


def offers(
    tables: Sequence[Table], is_unused: Callable[[Table, Heading], bool]
) -> dict[str, Offer]:
    """The best offer for each figure."""
    found = [
        each
        for table in tables
        for heading in table.headings
        if not heading.mapping and is_unused(table, heading) and _has_amounts(table, heading)
        for each in (*_as_price(table, heading), *_as_units(table, heading))
    ]
    return {offer.figure: offer for _, offer in sorted(found, key=lambda each: each[0])[::-1]}


def _has_amounts(table: Table, heading: Heading) -> bool:
    amounts = [abs(amount(cell)) for cell in sampled(table.header, heading.column)]
    is_numeric = 2 * sum(each >= 0 for each in amounts) > len(amounts)
    is_constant = len(amounts) > 2 and len({*amounts}) == 1
    return (
        is_numeric
        and not is_constant
        and any(a > 0 for a in amounts)
        and _NEVER.isdisjoint(words(heading.text))
    )


def _as_price(table: Table, heading: Heading) -> Iterator[_Ranked]:
    """What was paid comes before what is charged, and a price before a total."""
    said, shown = {*words(heading.text)}, quoted(heading.text)
    if said & (_UNITS | OTHER_COSTS - {"annual", "extended", "line"}):
        return
    is_cost = (is_paid(heading) or bool(said & {"cogs", *_STOCK})) and not said & _CHARGED
    doubt = "" if is_cost else " If it is a selling price, it overstates the cost of the stock."
    if said & _PRICES and not said & LINE_VALUE:
        remedy = remap(heading.text, "Unit price", is_example=True)
        yield 2 * (not is_cost), Offer("unit_price", f"It may be {shown}.{doubt}", remedy)
    elif (
        said & _TOTALS and (units := divisor(table, heading)) and _is_steady(table, heading, units)
    ):
        text = f"It may be {shown} divided by {quoted(units.text)}.{doubt}"
        remedy = remap(heading.text, TOTAL_VALUE, is_example=True)
        yield 1 + 2 * (not is_cost) - 0.5 * ("net" in said), Offer("unit_price", text, remedy)


def _is_steady(table: Table, value: Heading, units: Heading) -> bool:
    """Whether a component's transactions give much the same price. A balance would not."""
    if not table.is_transactions:
        return True
    steps = price_changes(table, value, units)[1]
    is_steady = not len(steps) or np.median(steps) < _USUAL_DISCOUNT
    return bool(is_steady) and _STOCK.isdisjoint(words(value.text))


def _lists_sales(table: Table) -> bool:
    """A short list of sales may name no component twice."""
    said = {word for heading in table.headings for word in words(heading.text)}
    return table.is_long_history and not said.isdisjoint(("customer", "invoice"))


def _as_units(table: Table, heading: Heading) -> Iterator[_Ranked]:
    """Of several demands, the one over the longest time."""
    said, text = {*words(heading.text)}, f"It may be {quoted(heading.text)}."
    span = with_units_of(heading.text, Meaning("demand")).time
    if said & _MONEY:
        return
    if said & _STOCK:
        yield 0, Offer("on_hand", text, remap(heading.text, "On hand", is_example=True))
    elif table.is_transactions:
        return
    elif said & _SOLD or (span and is_forecast(heading.text)):
        remedy = remap(heading.text, "Demand" if span else "Annual demand", is_example=True)
        text += "" if span else " Check that it covers a year."
        rank = is_forecast(heading.text) + (1 / (1 + span.days) if span else 1)
        yield rank, Offer("annual_demand", text, remedy)
    elif heading.meaning and heading.key == "quantity" and _lists_sales(table):
        text = f"If the rows are sales, it may be {quoted(heading.text)}."
        remedy = remap(heading.text, "Quantity", is_example=True)
        yield 2 + heading.meaning.rank, Offer("annual_demand", text, remedy)
    elif heading.key == "quantity":
        yield 1, Offer("on_hand", text, remap(heading.text, "On hand", is_example=True))
