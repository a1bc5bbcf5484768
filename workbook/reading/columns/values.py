"""The cells of the components table as the values of our columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats
from qrcore.errors import counted
from qrcore.inputs.fields import Field
from workbook.cells import Cell, CellError, is_template
from workbook.reading.columns.assign import Sum
from workbook.reading.columns.match_headings import (
    LEAD_TIMES,
    MONEY,
    OTHER_MEASURES,
    RATES,
    SHARES,
    SPANS,
    YEARLY,
    Meaning,
)
from workbook.reading.columns.prices import divisor
from workbook.reading.messages.log import Log
from workbook.reading.parsing.choices import choice, status
from workbook.reading.parsing.number_columns import NumberReader, Numbers, why_unreadable
from workbook.reading.parsing.numbers import Numeral, means_none, numeral
from workbook.reading.parsing.percentages import as_shares, warn_of_high_rates
from workbook.reading.parsing.shown import labels_in, names_in
from workbook.reading.parsing.text import is_blank, listed, quoted, squeezed, text_of, words
from workbook.reading.parsing.units import YEARS, TimeUnit, duration, time_unit
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.orientation import View
from workbook.reading.tables.table import Table

_SERVICE_LEVEL = "a chance of not running out, not a share of demand met", "Fill rate target"
_AS_UNITS = "a number of units, not an amount of money", "ignore"
_ACHIEVED = "a target, not a result", "ignore"
# Headings that are also used for something else: what we took them for, and the other mapping.
_LOOSE = {"servicelevel": _SERVICE_LEVEL, "sales": _AS_UNITS, "fillrate": _ACHIEVED}
# Where an ERP has no such limit, it holds 0.
_ZERO_IS_NONE = ("shelf_life", "maximum_stock", "current_maximum")


@dataclass
class Column:
    """`times` is each row's own unit of time, where its cell or another column gives one.

    `where` is the heading's cell, and `place` finds a component's. A column that `is_lenient` was
    taken on its heading's word alone, and is dropped or blanked rather than refused.
    """

    heading: Heading
    meaning: Meaning
    values: Floats
    times: dict[int, TimeUnit]
    where: str
    place: Callable[[int], str]
    is_lenient: bool = False


@dataclass(frozen=True)
class Body:
    """The rows of a table that are components."""

    view: View
    rows: Sequence[int]
    reader: NumberReader
    log: Log

    def cells(self, heading: Heading) -> list[Cell]:
        return self.view.column(heading.column, self.rows)

    def place(self, heading: Heading) -> Callable[[int], str]:
        return lambda index: self.view.address(self.rows[index], heading.column)

    def refuse(self, field: Field, heading: Heading, index: int, cure: str) -> None:
        text = why_unreadable(field.heading, self.view.cell(self.rows[index], heading.column), cure)
        self.log.row_error(self.place(heading)(index), text, field.key, index)

    def is_lenient(self, heading: Heading) -> bool:
        is_tentative = heading.meaning is not None and heading.meaning.is_tentative
        return is_tentative and not is_template(self.view.grid)

    def texts(self, field: Field, heading: Heading) -> list[str | None]:
        cells = names_in(self.view, heading.column, self.rows)
        # A row of unknown name or place cannot be planned, however the column was found.
        is_lenient = self.is_lenient(heading) and field.key not in ("component", "location")
        errors = [at for at, cell in enumerate(cells) if type(cell) is CellError]
        self._refuse_all(field, heading, dict.fromkeys(errors, ""), is_lenient)
        for index in errors:
            cells[index] = None
        if field.key == "component":
            return [text_of(cell) or None for cell in cells]
        # By type as well, since True and 1.0 are equal.
        distinct = {(type(cell), cell) for cell in cells}
        said = {each: _word(field, each[1], heading.text) for each in distinct}
        texts = [said[type(cell), cell] for cell in cells]
        if field.kind == "choice" and is_lenient:
            return self._known_choices(field, heading, texts)
        return texts

    def _known_choices(
        self, field: Field, heading: Heading, texts: list[str | None]
    ) -> list[str | None]:
        if odd := [at for at, text in enumerate(texts) if text not in (None, *field.choices)]:
            self.log.warning(
                self.place(heading)(odd[0]),
                f"{quoted(heading.text)} is {listed(dict.fromkeys(texts[at] for at in odd))} in "
                f"{counted(len(odd), 'row')}, which was taken as {field.if_blank}. {field.cure}",
            )
        return [text if text in field.choices else None for text in texts]

    def _refuse_all(
        self, field: Field, heading: Heading, cures: Mapping[int, str], is_lenient: bool
    ) -> None:
        if not is_lenient:
            for index, cure in cures.items():
                self.refuse(field, heading, index, cure)
        elif cures:
            first = min(cures)
            cell = self.view.cell(self.rows[first], heading.column)
            self.log.warning(
                self.place(heading)(first),
                f"Took {counted(len(cures), 'cell')} under {quoted(heading.text)} as blank "
                f"({field.if_blank}). {why_unreadable(field.heading, cell, cures[first])}".strip(),
            )

    def numbers(self, field: Field, heading: Heading, where: str) -> Column:
        column = self._numbers(field, heading, where)
        for addend in heading.addends if isinstance(heading, Sum) else ():
            more = self._numbers(field, addend, where).values
            is_blank_in_all = np.isnan(column.values) & np.isnan(more)
            column.values = np.where(is_blank_in_all, np.nan, np.nansum([column.values, more], 0))
        return column

    def _numbers(self, field: Field, heading: Heading, where: str) -> Column:
        assert heading.meaning is not None
        meaning, key, place = heading.meaning, field.key, self.place(heading)
        cells, is_lenient = self.cells(heading), self.is_lenient(heading)
        if key in SPANS and not set(map(type, cells)) <= {float, type(None)}:
            spans = {cell: duration(cell) for cell in set(cells)}
            cells = [spans[cell] or cell for cell in cells]
        numbers = self.reader.read(cells, place, are_counts=field.unit.startswith("units"))
        cures = dict.fromkeys(numbers.unreadable, field.cure) | _in_other_units(field, numbers)
        if key in _ZERO_IS_NONE and (is_lenient or key == "shelf_life"):
            numbers.values[numbers.values == 0] = np.nan
        if is_lenient:
            is_wrong = ~field.valid.holds(numbers.values) & ~np.isnan(numbers.values)
            numbers.values[is_wrong] = np.nan
            cures |= dict.fromkeys(np.flatnonzero(is_wrong).tolist(), field.cure)
        self._refuse_all(field, heading, cures, is_lenient)
        self._add_shown_units(field, heading, numbers)
        values = numbers.values * meaning.scale if meaning.scale != 1 else numbers.values
        times = {at: unit.time for at, unit in numbers.units.items() if unit.time}
        column = Column(heading, meaning, values, times, where, place, is_lenient)
        if key in SHARES:
            has_sign = np.zeros(len(values), dtype=bool)
            has_sign[[at for at, unit in numbers.units.items() if unit.is_percent]] = True
            per = meaning.time
            column.values = as_shares(
                field, values, has_sign, meaning.is_percent, per, place, self.log
            )
        elif meaning.is_percent and (np.abs(values) > 1).any():
            column.values = values / 100
        if key in YEARLY:
            column.values = column.values * (YEARS.days / days_of(column, meaning.time or YEARS))
        if key == "holding_rate":
            warn_of_high_rates(column.values, place, self.log)
        self._remark(field, heading, numbers, where)
        return column

    def _add_shown_units(self, field: Field, heading: Heading, numbers: Numbers) -> None:
        """A unit or a currency in a cell's number format counts as if it were typed."""
        labels = labels_in(self.view, heading.column, self.rows)
        units = {label: numeral(f"1 {label}") for label in set(labels.values())}
        unheeded: dict[str, int] = {}
        for index, label in labels.items():
            unit = units[label]
            if unit and _suits(field.key, unit):
                numbers.units[index] = unit
                numbers.values[index] /= 100 if unit.is_percent else 1
            elif unit or field.key in SPANS or _may_be_multiple(label):
                unheeded.setdefault(label, index)
        if unheeded:
            self.log.warning(
                self.place(heading)(min(unheeded.values())),
                f"Cells under {quoted(heading.text)} show {listed(unheeded)}, but were taken as "
                f"{field.heading}, in {field.unit}. If they are in another unit, convert them.",
            )

    def _remark(self, field: Field, heading: Heading, numbers: Numbers, where: str) -> None:
        assert heading.meaning is not None
        meaning, shown = heading.meaning, quoted(heading.text)
        signs = {unit.currency for unit in numbers.units.values()} | {meaning.currency}
        warn_of_currencies(signs, where, self.log)
        if meaning.scale != 1:
            self.log.note(where, f"The numbers under {shown} were multiplied by {meaning.scale:g}.")
        if meaning.measure:
            self.log.warning(
                where,
                f"{shown} is in {meaning.measure}, and was not converted. Check that all columns "
                "count in the same unit, and in the money of the budget.",
            )
        elif meaning.doubt:
            self.log.warning(
                where,
                f"{shown} was taken as {field.heading}, in {field.unit}, with no allowance for "
                f"{quoted(meaning.doubt)}. If the numbers are in another unit, convert them.",
            )
        for word, (taken_for, other) in _LOOSE.items() if np.nansum(numbers.values) else ():
            letters = squeezed(heading.text)
            if word in letters and not heading.mapping and not _is_explicit(letters, word):
                self.log.note(
                    where,
                    f"{shown} was taken as {field.heading}: {taken_for}. If that is wrong, use "
                    f"{self.log.cures.mapping(heading.text, other)}.",
                )


def _is_explicit(letters: str, word: str) -> bool:
    clear = {"servicelevel": ("cycle",), "sales": ("unit", "qty", "quantity", "pcs")}
    return any(each in letters for each in clear.get(word, ("target",)))


def _word(field: Field, cell: Cell, heading: str) -> str | None:
    if field.kind == "choice":
        return (field.key == "status" and status(cell, heading)) or choice(field, cell)
    return None if is_blank(cell) or means_none(text_of(cell)) else text_of(cell)


def _in_other_units(field: Field, numbers: Numbers) -> dict[int, str]:
    """Blanks the cells whose unit does not suit the column, and gives the cure for each."""
    cures = {}
    for index, unit in [*numbers.units.items()]:
        if not _suits(field.key, unit):
            is_rate = field.key == "holding_cost" and unit.is_percent
            rename = 'For a share of the price, name the column "Holding rate".'
            cures[index] = rename if is_rate else field.cure
            numbers.values[index] = np.nan
            del numbers.units[index]
    return cures


def _may_be_multiple(label: str) -> bool:
    return any(word in OTHER_MEASURES or word.isdigit() or word == "k" for word in words(label))


def _suits(key: str, unit: Numeral) -> bool:
    return (
        (not unit.is_percent or key in SHARES or key == "correlation")
        and (not unit.currency or key in MONEY)
        and (not unit.time or key in SPANS | RATES | YEARLY)
    )


def days_of(column: Column, usual: TimeUnit | None) -> Floats:
    """The length in days of each row's unit of time. NaN where it has none."""
    days = np.full(len(column.values), usual.days if usual else np.nan)
    days[[*column.times]] = [unit.days for unit in column.times.values()]
    return days


def warn_of_currencies(found: set[str | None], where: str, log: Log) -> None:
    if len(named := sorted(filter(None, found))) > 1:
        text = f"Amounts are in {listed(named)}, and were not converted."
        log.warning(where, f"{text} Give them all in the currency of the budget.")


def apply_helpers(
    body: Body, columns: Mapping[str, Column], table: Table, taken: Mapping[str, Heading]
) -> None:
    """Columns that say how to read another: the unit of each lead time, or of each price."""
    if (heading := taken.get("lead_time_unit")) and "lead_time" in columns:
        spans = [columns[key] for key in sorted(LEAD_TIMES) if key in columns]
        for index, cell in enumerate(body.cells(heading)):
            if unit := time_unit(words(text_of(cell)), with_letters=True):
                for column in spans:
                    if column.meaning.time is None:
                        column.times.setdefault(index, unit)
            elif not is_blank(cell):
                text = why_unreadable("Lead time unit", cell, "Enter days, weeks, months or years.")
                body.log.row_error(body.place(heading)(index), text, "lead_time", index)
    if (heading := taken.get("price_unit")) and "unit_price" in columns:
        counts = body.reader.read(body.cells(heading), body.place(heading), are_counts=True).values
        if (several := counts > 1).any():
            columns["unit_price"].values /= np.where(several, counts, 1)
            body.log.warning(
                body.place(heading)(int(several.argmax())),
                f"{quoted(heading.text)} was taken as the number of units that a price is for, "
                f"and prices were divided by it. If that is wrong, use "
                f"{body.log.cures.mapping(heading.text, 'ignore')}.",
            )
    if (price := columns.get("unit_price")) and price.meaning.is_total:
        _divide_total(body, price, divisor(table, price.heading))
    if heading := taken.get("currency"):
        names: set[str | None] = {text_of(cell).upper() for cell in body.cells(heading)}
        warn_of_currencies(names, body.place(heading)(0), body.log)


def _divide_total(body: Body, price: Column, units: Heading | None) -> None:
    shown = quoted(price.heading.text)
    if units is None:
        cure = body.log.cures.mapping(price.heading.text, "Unit price")
        text = f"{shown} is a total, but no column has the quantity that it is for."
        body.log.error(price.where, f"{text} If it is for one unit, use {cure}.", key="unit_price")
        return
    counts = body.reader.read(body.cells(units), body.place(units), are_counts=True).values
    counts = counts * (units.meaning.scale if units.meaning else 1)
    price.values = np.abs(price.values / np.where(counts == 0, np.nan, counts))
    body.log.note(price.where, f"The Unit price is {shown} divided by {quoted(units.text)}.")
