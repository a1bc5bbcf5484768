"""The account of how each column, and each file's text, was understood."""

import re
from collections.abc import Iterable, Mapping, Sequence

from qrcore.errors import counted
from qrcore.inputs.schema import COLUMNS
from workbook.cells import Grid
from workbook.files import TextGrid
from workbook.reading.columns.assign import Sum
from workbook.reading.columns.match_headings import NAMES, RATES, SPANS, YEARLY, Meaning
from workbook.reading.columns.unused import report_ignored
from workbook.reading.history.period_labels import label
from workbook.reading.history.wide import report_unused
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.text import quoted, words
from workbook.reading.parsing.units import YEARS, TimeUnit
from workbook.reading.result import ColumnUse
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.keyed_table import KeyedTable

_SAMPLE = 50


def list_columns(
    sources: Sequence[KeyedTable],
    history: KeyedTable | None,
    units: Mapping[str, TimeUnit | None],
    set_aside: Mapping[str, str],
    log: Log,
) -> None:
    """`sources` are all the tables read, the components first; `history` is the one that gave it.

    `set_aside` says, by key, why a column that was found is not used after all.
    """
    main = sources[0]
    for source in sources:
        table, used = source.table, source.headings
        for key, heading in source.taken.items():
            assert heading.meaning is not None
            where = table.header.address(heading.column)
            if key in set_aside:
                log.columns.append(ColumnUse(where, heading.text, None, remark=set_aside[key]))
                continue
            unit, remark = _unit(key, heading.meaning, units.get(key))
            remark = f"As you asked. {remark}".strip() if heading.mapping else remark
            log.columns.append(ColumnUse(where, heading.text, NAMES[key][0], unit, remark))
            for addend in heading.addends if isinstance(heading, Sum) else ():
                where, remark = table.header.address(addend.column), "Added up, as you asked."
                log.columns.append(ColumnUse(where, addend.text, NAMES[key][0], unit, remark))
                used.append(addend)
        report_ignored(table, used, log, hint=source is main or not table.is_history)
        _warn_of_lost_columns(source, log)
        report_unused(table, source.series if source is (history or main) else None, log)
    log.columns.sort(key=lambda use: _position(use, main.table.name))


def _warn_of_lost_columns(source: KeyedTable, log: Log) -> None:
    """Numbers with no heading, or with a mistyped period, may be demand that went unread."""
    table, header = source.table, source.table.header
    periods = {column for series in table.series for column in series.columns}
    headings = {heading.column: heading for heading in table.headings}
    rows, lost = source.rows[:_SAMPLE], []
    for column in range(max((len(table.view.rows[row]) for row in rows), default=0)):
        is_next = not periods.isdisjoint((column - 1, column + 1))
        if (heading := headings.get(column)) and not (is_next and _may_be_slip(heading)):
            continue
        numbers = sum(map(is_number, table.view.column(column, rows)))
        if column and column not in periods and 2 * numbers > len(rows):
            lost.append(column)
    if lost:
        text = f"Ignored {counted(len(lost), 'column')} of numbers with a missing or odd heading."
        log.warning(header.address(lost[0]), f"{text} If that is demand, head it with its period.")


def _may_be_slip(heading: Heading) -> bool:
    """Whether it has digits, but is neither a period of another kind nor a total."""
    found = label(heading.text)
    is_period = found is not None and (found.first.kind != "numbered" or not found.other_words)
    return not (heading.key or is_period) and any(map(str.isdigit, words(heading.text)[:2]))


def _position(use: ColumnUse, first_sheet: str) -> tuple[bool, int, str, int]:
    sheet, _, cell = use.where.rpartition("!")
    letters, row = re.findall(r"([A-Z]+)(\d+)", cell)[0]
    return sheet != first_sheet, len(letters), letters, int(row)


def _unit(key: str, meaning: Meaning, time: TimeUnit | None) -> tuple[str, str]:
    unit = COLUMNS[key].unit if key in COLUMNS else ""
    unit = unit.replace("money", meaning.currency or "money")
    if key in SPANS:
        return time.name if time else "as each row says", ""
    if key in RATES:
        return f"units per {time.one}" if time else "as each row says", ""
    if key in YEARLY and meaning.time not in (None, YEARS):
        assert meaning.time is not None
        return unit.replace("year", meaning.time.one), "Converted to a year."
    return unit, ""


def report_encoding(grids: Iterable[Grid], log: Log) -> None:
    """A wrong code page spoils names but no numbers, so it is a warning with a name to check."""
    other = "" if log.cures.in_excel else ", or name its encoding, as in --encoding cp1250"
    for grid in grids:
        if isinstance(grid, TextGrid) and grid.guessed_encoding:
            for row, cells in enumerate(grid.rows):
                if odd := [at for at, cell in enumerate(cells) if not str(cell).isascii()]:
                    log.warning(
                        grid.address(row, odd[0]),
                        f"The file does not say its encoding, and was read as code page "
                        f"{grid.guessed_encoding}. If {quoted(cells[odd[0]])} looks wrong, save "
                        f'the file as "CSV UTF-8"{other}.',
                    )
                    break
