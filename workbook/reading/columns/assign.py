"""Which column is taken for what, when several or none may be meant."""

from collections.abc import Collection, Sequence

from qrcore.inputs.schema import COLUMNS
from workbook.reading.columns.mappings import HISTORY, IGNORE
from workbook.reading.columns.match_headings import NAMES, near_miss
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.text import is_blank, listed, nearest, quoted
from workbook.reading.result import ColumnUse
from workbook.reading.settings.find import names_setting
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.table import Table

# "Product group" and "Sales value" hold one of our names, but are no slips for it.
_OFTEN_IN_HEADINGS = ("component", "demand", "annual_demand")


def is_empty(table: Table, column: int) -> bool:
    return all(is_blank(table.view.cell(row, column)) for row in table.below)


def assign(table: Table, keys: Collection[str], log: Log) -> dict[str, Heading]:
    """The column for each of these keys. An empty column is no rival, and is never taken."""
    rivals: dict[str, list[Heading]] = {}
    for heading in table.headings:
        if heading.key and heading.key in keys and not is_empty(table, heading.column):
            rivals.setdefault(heading.key, []).append(heading)
    return {key: one_of(table, key, headings, log) for key, headings in rivals.items()}


def one_of(table: Table, key: str, rivals: Sequence[Heading], log: Log) -> Heading:
    """The user's choice wins. So does a code over a description, since either would do."""
    if mapped := [heading for heading in rivals if heading.mapping]:
        rivals = mapped
    if key == "component" and len(rivals) > 1 and not table.is_long_history:
        rivals = [heading for heading in rivals if not _is_category(table, heading)] or rivals
    first = min(rivals, key=lambda heading: heading.meaning.rank if heading.meaning else 0)
    if key in ("component", "currency") or all(_agree(table, first, other) for other in rivals):
        return first
    ours = NAMES[key][0]
    texts = [heading.text for heading in rivals]
    is_told_apart = len({text.lower() for text in texts}) == len(texts)
    if not is_told_apart:
        texts = [table.view.column_name(heading.column) for heading in rivals]
    log.error(
        table.header.address(rivals[1].column),
        f"{listed(texts)} could each be the {ours}. Rename the wrong one, or choose with "
        f"{log.cures.mapping(texts[0], ours)}.",
    )
    return first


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


def report_ignored(table: Table, taken: Collection[Heading], log: Log, hint: bool = True) -> None:
    """Lists the other columns. One that looks like a column that we lack gets a warning."""
    columns = {heading.column for heading in taken}
    keys = {heading.key: heading for heading in taken}
    has_demand = table.is_history or not keys.keys().isdisjoint(("demand", "annual_demand"))
    for heading in table.headings:
        if heading.column in columns:
            continue
        where, remark = table.header.address(heading.column), ""
        if heading.key == IGNORE:
            remark = "Ignored, as you asked."
        elif heading.key == HISTORY:
            cure = "Head each column of demand with its date, or with P1, P2 and so on."
            log.error(where, f"{quoted(heading.text)} is not the name of a period. {cure}")
        elif is_empty(table, heading.column):
            remark = "Empty."
        elif heading.key in keys:
            remark = f"{quoted(keys[heading.key].text)} was used instead."
        elif hint and _is_setting_as_column(table, heading):
            remark = "This is a setting, not a column."
            cure = "To use it, write its name and its value side by side above the table."
            log.warning(where, f"{quoted(heading.text)} was ignored. {remark} {cure}")
        elif hint and (key := near_miss(heading.text)) and key not in keys:
            ours = COLUMNS[key].heading
            remark = f'Did you mean "{ours}"?'
            if (
                key not in _OFTEN_IN_HEADINGS
                or nearest(heading.text, NAMES[key])
                or (key != "component" and not has_demand)
            ):
                cure = f"If so, rename it or use {log.cures.mapping(heading.text, ours)}."
                log.warning(
                    where, f"The column {quoted(heading.text)} was ignored. {remark} {cure}"
                )
        log.columns.append(ColumnUse(where, heading.text, None, remark=remark))


def _is_setting_as_column(table: Table, heading: Heading) -> bool:
    """With a number beside its name, a setting is read; and a table across reads its own."""
    if heading.key or table.view.sources is not None or not names_setting(heading.text):
        return False
    return not is_number(table.view.cell(table.header.main, heading.column + 1))
