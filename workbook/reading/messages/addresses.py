"""From a message's column and row back to the cell that the user must look at."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from qrcore.errors import Message
from qrcore.inputs.schema import COLUMNS
from workbook.reading.parsing.text import is_blank
from workbook.reading.settings.find import Entry
from workbook.reading.tables.table import Table

# The column that a user has in mind when a message is about a setting, or about a derived value.
_STANDS_FOR = {
    "lead_time_unit": ("lead_time", "lead_time_sd"),
    "period": ("demand", "demand_sd"),
    "annual_demand": ("demand",),
    "demand": ("annual_demand",),
    "holding_cost": ("holding_rate",),
}


@dataclass(frozen=True)
class Places:
    """`taken` and `empty` give the columns by key. `history_row` finds a component's history."""

    table: Table
    rows: Sequence[int]
    taken: Mapping[str, int]
    empty: Mapping[str, int]
    entries: Mapping[str, Entry]
    history: str | None
    history_row: Callable[[int], str | None]

    def locate(self, message: Message) -> Message:
        if message.where or (message.field is None and message.row is None):
            return message
        key = message.field or "component"
        if message.row is None or not 0 <= message.row < len(self.rows):
            return replace(message, where=self._of_column(key))
        return replace(message, where=self._of_cell(key, message.row))

    def _column(self, key: str) -> int | None:
        for columns in (self.taken, self.empty):
            for each in (key, *_STANDS_FOR.get(key, ())):
                if each in columns and (each in self.taken or key in COLUMNS):
                    return columns[each]
        return None

    def _of_cell(self, key: str, index: int) -> str:
        if key == "history" and (where := self.history_row(index)):
            return where
        column = self._column(key)
        if column is None:
            column = self.taken.get("component", self.table.header.headings[0].column)
        return self.table.view.address(self.rows[index], column)

    def _of_column(self, key: str) -> str | None:
        entry, column = self.entries.get(key), self._column(key)
        if entry and key not in self.taken and (not is_blank(entry.cell) or key not in COLUMNS):
            return entry.where
        if column is not None:
            return self.table.header.address(column)
        if key in ("history", "period") and self.history:
            return re.sub(r":[A-Z]+\d+$", "", self.history)
        return self.table.where if key in COLUMNS or key == "history" else None
