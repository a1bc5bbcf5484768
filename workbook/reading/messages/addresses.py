"""From a message's column and row back to the cell that the user must look at."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from qrcore.errors import Message
from qrcore.inputs.schema import COLUMNS
from workbook.reading.joins.merge import Merged
from workbook.reading.parsing.text import is_blank
from workbook.reading.settings.find import Entry
from workbook.reading.tables.keyed_table import KeyedTable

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
    """`rows` are the components' rows in `main`, and `merged` says where each value was read.

    `history_row` finds a component's history.
    """

    main: KeyedTable
    rows: Sequence[int]
    merged: Mapping[str, Merged]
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

    def _read(self, key: str) -> Merged | None:
        keys = (key, *_STANDS_FOR.get(key, ()))
        return next((self.merged[each] for each in keys if each in self.merged), None)

    def _column(self, key: str) -> int | None:
        """A column of the main table that gave no values: the names, or one that is empty."""
        if key in self.main.taken:
            return self.main.taken[key].column
        keys = (key, *_STANDS_FOR.get(key, ())) if key in COLUMNS else ()
        return next((h.column for k in keys for h in self.main.table.headings if h.key == k), None)

    def _of_cell(self, key: str, index: int) -> str:
        if key == "history" and (where := self.history_row(index)):
            return where
        if (merged := self._read(key)) and (where := merged.place(index)):
            return where
        table = self.main.table
        columns = (self._column(key), self._column("component"), table.header.headings[0].column)
        return table.view.address(self.rows[index], next(c for c in columns if c is not None))

    def _of_column(self, key: str) -> str | None:
        entry, column = self.entries.get(key), self._column(key)
        if entry and key not in self.merged and (not is_blank(entry.cell) or key not in COLUMNS):
            return entry.where
        if merged := self._read(key):
            return merged.where
        if column is not None:
            return self.main.table.header.address(column)
        if key in ("history", "period") and self.history:
            return re.sub(r":[A-Z]+\d+$", "", self.history)
        return self.main.table.where if key in COLUMNS or key == "history" else None
