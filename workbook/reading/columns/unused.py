"""The columns that were not used: why not, and whether the plan is the worse for it."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from qrcore.inputs.schema import COLUMNS
from workbook.cells import Cell
from workbook.reading.columns.assign import is_empty
from workbook.reading.columns.confirm_headings import PassedOver, amount, fits, sampled
from workbook.reading.columns.mappings import HISTORY, IGNORE
from workbook.reading.columns.match_headings import (
    NAMES,
    Meaning,
    is_forecast,
    near_miss,
    with_units_of,
)
from workbook.reading.history.period_columns import names_forecast
from workbook.reading.messages.cures import remap
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.text import listed, quoted, slip_for, squeezed, text_of, words
from workbook.reading.result import ColumnUse
from workbook.reading.settings.find import names_only_setting
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.table import Table

# "Product group" and "Sales value" hold one of our names, but are no slips for it.
_OFTEN_IN_HEADINGS = ("component", "demand", "annual_demand")


class _Matter(NamedTuple):
    """Columns that would change the plan. They `need` one of ours, and say nothing if `neutral`."""

    pattern: str
    consequence: str
    need: str | None = None
    neutral: tuple[float, ...] = (0,)


_PURCHASE_UNIT = _Matter(
    r"\b(purchas\w*|purch|buy\w*|order(ing)?|po|vendor|supplier) "
    r"(uo ?m|u per m|unit( of measure)?)\b(?! (price|cost))"
    r"|\bconv(ersion)? (factor|rate|ratio)\b|\buom conversion\b|^conversion$"
    r"|bestellmengeneinheit",
    "Purchase units are not converted: price, demand, stock, Minimum order and Pack size must all "
    "count the same unit. To order whole boxes, give the units in one as the Pack size.",
    neutral=(0, 1),
)
_MATTERS = (
    _Matter(
        r"\b(breaks?|tiers?|scale)\b.*\b(price|cost|qty|quantity)\b|staffel"
        r"|\bprice (at|from|for) \d"
        r"|\b(price|cost|qty|quantity)\b.*\b(breaks?|tiers?)\b"
        r"|\b(volume|quantity|qty|bulk) (discount|price)\b|\bdiscount (qty|quantity)\b",
        "Price breaks are not planned for, so every order is costed at the Unit price. To try one, "
        "enter its price as the Unit price and its quantity as the Minimum order.",
    ),
    _PURCHASE_UNIT,
    _Matter(
        r"\b(safety|buffer|reserve) (stock|qty|quantity|level|inventory)\b|sicherheitsbestand"
        r"|stock de securite",
        "The plan works out its own safety stock, which may be lower. To hold more, raise the "
        "service target.",
    ),
    _Matter(
        r"\bmax(imum)? (order|lot|purchase|po|batch)\b"
        r"|\bfixed (order|lot|batch) (qty|quantity|size)",
        "Orders may be larger than that. To cap the stock, give a Maximum stock; to order in fixed "
        "lots, a Pack size.",
    ),
    _Matter(
        r"\b(gr processing|goods receipt processing|transit|inspection|safety|safety lead|security "
        r"lead) (time|days)\b",
        "Only the Lead time is planned for. Add to it all the time until stock can be used.",
    ),
    _Matter(
        r"\b(reserved|committed|allocated|outgoing|on sales order|on so)\b",
        "All stock on hand counts as free. If this is owed to customers, map it to Backorders.",
        need="on_hand",
    ),
    _Matter(
        r"\b(in transit|incoming|inbound|on order|ordered|open po)\b(?!.*\b(date|value|cost)\b)",
        "It does not count as on order. If it is on its way to you, map it to On order.",
        need="on_hand",
    ),
)  # fmt: skip
_STOCK_UNIT = re.compile(r"((stock(ing)?|base|inventory|issue) )?(uo ?m|unit( of measure)?)")


def report_ignored(table: Table, taken: Collection[Heading], log: Log, hint: bool = True) -> None:
    """Lists the other columns. With `hint`, those that the plan may need get a warning."""
    columns = {heading.column for heading in taken}
    keys = {heading.key: heading for heading in taken}
    listed_already = {use.where for use in log.columns}
    matters: dict[_Matter, list[Heading]] = {}
    for heading in table.headings:
        where, remark = table.header.address(heading.column), ""
        if heading.column in columns or where in listed_already:
            continue
        if heading.key == IGNORE:
            remark = "Ignored, as you asked."
        elif heading.key == HISTORY:
            cure = "Head each column of demand with its date, or with P1, P2 and so on."
            log.error(where, f"{quoted(heading.text)} is not the name of a period. {cure}")
        elif is_empty(table, heading.column):
            remark = "Empty."
        elif heading.key in keys:
            remark = f"{quoted(keys[heading.key].text)} was used instead."
            if heading.key == "demand" and is_forecast(heading.text):
                cure = f"To plan on it, use {log.cures.mapping(heading.text, 'Demand')}."
                log.warning(where, f"{quoted(heading.text)} was not used. {remark} {cure}")
        elif isinstance(heading, PassedOver):
            ours = COLUMNS[heading.named].heading
            remark = f"Not taken as {ours}, since {heading.reason}."
            if hint and heading.named not in keys and not table.is_long_history:
                log.warning(where, f"{quoted(heading.text)} was passed over. {remark}")
        elif hint and (matter := _matter(table, heading, keys)):
            matters.setdefault(matter, []).append(heading)
            remark = matter.consequence
        elif hint:
            remark = _hint(table, heading, keys, log)
        log.columns.append(ColumnUse(where, heading.text, None, remark=remark))
    for matter, headings in matters.items():
        names = listed((heading.text for heading in headings), 8)
        text = f"{names} {'was' if len(headings) == 1 else 'were'} not used. {matter.consequence}"
        log.warning(table.header.address(headings[0].column), text)


def _matter(table: Table, heading: Heading, keys: Collection[str | None]) -> _Matter | None:
    said = " ".join(words(heading.text))
    matter = next((each for each in _MATTERS if re.search(each.pattern, said)), None)
    if matter is None or (matter.need and (matter.need not in keys or table.is_long_history)):
        return None
    cells = sampled(table.header, heading.column)
    if all(amount(cell) in matter.neutral for cell in cells):
        return None
    if matter is _PURCHASE_UNIT:
        return None if _is_stock_unit(table, heading) else matter
    return matter if any(map(is_number, cells)) else None


def _is_stock_unit(table: Table, heading: Heading) -> bool:
    """Whether each row is bought in the unit that it is stocked in."""
    for other in table.headings:
        if _STOCK_UNIT.fullmatch(" ".join(words(other.text))):
            pairs = zip(
                *(table.view.column(h.column, table.below) for h in (heading, other)), strict=True
            )
            units = [[squeezed(text_of(cell)) for cell in pair] for pair in set(pairs)]
            return all(bought in ("", stocked) for bought, stocked in units)
    return False


def _hint(table: Table, heading: Heading, keys: Mapping[str | None, Heading], log: Log) -> str:
    """A mapping is suggested only for a column that we lack, and whose role the values fit."""
    where, shown = table.header.address(heading.column), quoted(heading.text)
    if _is_setting_as_column(table, heading):
        remark = "This is a setting, not a column."
        cure = "To use it, write its name and its value side by side above the table."
        log.warning(where, f"{shown} was ignored. {remark} {cure}")
        return remark
    cells = sampled(table.header, heading.column)
    # Beside a Min and a Max, a Forecast is that of the stock.
    if (
        names_forecast(words(heading.text))
        and "current_minimum" not in keys
        and "demand" not in keys
    ):
        if not fits("demand", cells) or table.is_long_history:
            return ""
        span = with_units_of(heading.text, Meaning("demand")).time
        cure = log.cures.mapping(heading.text, "Demand" if span else "Demand per month")
        text = f"{shown} was not used. To plan on it, say what time it covers, as with {cure}."
        log.warning(where, text)
        return ""
    key = None if heading.key else near_miss(heading.text)
    if key is None or key in keys or not fits(key, cells) or not _is_plausible(key, cells):
        return ""
    if key in _OFTEN_IN_HEADINGS and not slip_for(heading.text, NAMES[key]):
        return ""
    ours = COLUMNS[key].heading
    remark, cure = f'Did you mean "{ours}"?', log.cures.mapping(heading.text, ours)
    text = f"The column {shown} was ignored. {remark} If so, rename it or use {cure}."
    log.add("warning", where, text, remap(heading.text, ours), key=key)
    return remark


def _is_plausible(key: str, cells: Sequence[Cell]) -> bool:
    """Nothing but zeros is no price, demand or lead time worth suggesting."""
    return COLUMNS[key].kind != "number" or any(map(amount, cells))


def _is_setting_as_column(table: Table, heading: Heading) -> bool:
    """With a number beside its name, a setting is read; and a table across reads its own."""
    if heading.key or table.view.sources is not None or not names_only_setting(heading.text):
        return False
    return not is_number(table.view.cell(table.header.main, heading.column + 1))
