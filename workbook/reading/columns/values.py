"""The cells of the components table as the values of our columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats
from qrcore.inputs.fields import Field
from workbook.cells import Cell, CellError
from workbook.reading.columns.match_headings import MONEY, RATES, SHARES, SPANS, YEARLY, Meaning
from workbook.reading.messages.log import Log
from workbook.reading.parsing.choices import choice
from workbook.reading.parsing.number_columns import NumberReader, Numbers, why_unreadable
from workbook.reading.parsing.numbers import Numeral, means_none
from workbook.reading.parsing.percentages import as_shares, warn_of_high_rates
from workbook.reading.parsing.text import is_blank, listed, quoted, squeezed, text_of, words
from workbook.reading.parsing.units import YEARS, TimeUnit, time_unit
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.orientation import View

_SERVICE_LEVEL = "a chance of not running out, not a share of demand met", "Fill rate target"
_AS_UNITS = "a number of units, not an amount of money", "ignore"
_ACHIEVED = "a target, not a result", "ignore"
# Headings that are also used for something else: what we took them for, and the other mapping.
_LOOSE = {"servicelevel": _SERVICE_LEVEL, "sales": _AS_UNITS, "fillrate": _ACHIEVED}


@dataclass
class Column:
    """`times` is each row's own unit of time, where its cell or another column gives one."""

    heading: Heading
    meaning: Meaning
    values: Floats
    times: dict[int, TimeUnit]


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

    def texts(self, field: Field, heading: Heading) -> list[str | None]:
        cells = self.cells(heading)
        for index in [at for at, cell in enumerate(cells) if type(cell) is CellError]:
            self.refuse(field, heading, index, "")
            cells[index] = None
        if field.key == "component":
            return [text_of(cell) or None for cell in cells]
        # By type as well, since True and 1.0 are equal.
        said = {each: _word(field, each[1]) for each in {(type(cell), cell) for cell in cells}}
        return [said[type(cell), cell] for cell in cells]

    def numbers(self, field: Field, heading: Heading, where: str) -> Column:
        assert heading.meaning is not None
        meaning, key, place = heading.meaning, field.key, self.place(heading)
        are_counts = field.unit.startswith("units")
        numbers = self.reader.read(self.cells(heading), place, are_counts=are_counts)
        for index in numbers.unreadable:
            self.refuse(field, heading, index, field.cure)
        self._refuse_other_units(field, heading, numbers)
        values = numbers.values * meaning.scale if meaning.scale != 1 else numbers.values
        column = Column(heading, meaning, values, {})
        column.times = {at: unit.time for at, unit in numbers.units.items() if unit.time}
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

    def _refuse_other_units(self, field: Field, heading: Heading, numbers: Numbers) -> None:
        for index, unit in [*numbers.units.items()]:
            if not _suits(field.key, unit):
                is_rate = field.key == "holding_cost" and unit.is_percent
                cure = 'For a share of the price, name the column "Holding rate".'
                self.refuse(field, heading, index, cure if is_rate else field.cure)
                numbers.values[index] = np.nan
                del numbers.units[index]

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
        for word, (taken_for, other) in _LOOSE.items():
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


def _word(field: Field, cell: Cell) -> str | None:
    if field.kind == "choice":
        return choice(field, cell)
    return None if is_blank(cell) or means_none(text_of(cell)) else text_of(cell)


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


def apply_helpers(body: Body, columns: Mapping[str, Column], taken: Mapping[str, Heading]) -> None:
    """Columns that say how to read another: the unit of each lead time, or of each price."""
    if (heading := taken.get("lead_time_unit")) and "lead_time" in columns:
        spans = [columns[key] for key in sorted(SPANS) if key in columns]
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
    if heading := taken.get("currency"):
        names: set[str | None] = {text_of(cell).upper() for cell in body.cells(heading)}
        warn_of_currencies(names, body.place(heading)(0), body.log)
