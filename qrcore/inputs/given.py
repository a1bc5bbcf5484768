"""What the user gave, and what we have to say about it."""

from collections.abc import Iterable

import numpy as np

from qrcore.arrays import Floats, Mask, Texts
from qrcore.errors import InputError, Level, Message, add_note, remark
from qrcore.inputs.components import BLANK_CHOICE, Components, contents
from qrcore.inputs.schema import COLUMNS
from qrcore.inputs.settings import Settings


class Given:
    def __init__(self, components: Components, settings: Settings) -> None:
        self.columns, self.history, problems, self.open_orders = contents(components)
        self.settings = settings
        self.count = len(components)
        self.messages = list(problems)
        self.notes: Texts = np.empty(self.count, dtype=object)

    def typed(self, key: str) -> Floats:
        """A column of numbers, NaN where blank."""
        return self.columns.get(key, np.broadcast_to(np.nan, self.count))

    def has(self, key: str) -> Mask:
        return ~np.isnan(self.columns[key]) if key in self.columns else self.nobody()

    def nobody(self) -> Mask:
        return np.zeros(self.count, dtype=bool)

    def filled(self, key: str, fallback: Floats | float) -> Floats:
        if key not in self.columns:
            return np.broadcast_to(fallback, self.count)
        blank = np.isnan(self.columns[key])
        return np.where(blank, fallback, self.columns[key]) if blank.any() else self.columns[key]

    def or_setting(self, key: str) -> Floats:
        setting = getattr(self.settings, key)
        if setting is None:
            return self.typed(key)
        if self.has(key).all():
            self.say(
                "warning",
                key,
                f"The setting {COLUMNS[key].heading} is not used: it fills "
                "blank cells, and every row has its own. Clear the column to use it.",
            )
        return self.filled(key, setting)

    def choices(self, key: str) -> np.ndarray:
        return self.columns.get(key, np.full(self.count, BLANK_CHOICE, dtype=np.int8))

    def say(self, level: Level, key: str | None, text: str, row: int | None = None) -> None:
        self.messages.append(Message(level, text, key, row))

    def remark(self, level: Level, rows: Mask, key: str | None, text: str) -> None:
        self.messages += remark(level, rows, key, text)

    def note(self, rows: Mask, text: str) -> None:
        add_note(self.notes, rows, text)

    def refuse(self, rows: Mask, key: str, text: str) -> None:
        for row in np.flatnonzero(rows).tolist():
            self.say("error", key, text, row)

    def require(self, missing: Mask, key: str, cure: str, sources: Iterable[str] = ()) -> None:
        """Refuse rows that lack a figure, unless a cell it could come from is refused already."""
        if not missing.any():
            return
        keys = {key, *sources}
        if any(m.level == "error" and m.row is None and m.field in keys for m in self.messages):
            return
        heading = COLUMNS[key].heading
        if keys.isdisjoint(self.columns) and ("history" not in keys or self.history is None):
            self.say("error", key, f"There is no column {heading}. {cure}")
        else:
            self.refuse(missing & ~self.refused(keys), key, f"{heading} is blank. {cure}")

    def refused(self, keys: set[str] | None = None) -> Mask:
        rows = self.nobody()
        for message in self.messages:
            if message.level == "error" and message.row is not None:
                rows[message.row] |= keys is None or message.field in keys
        return rows

    def settle(self) -> Mask:
        """Raise every error found, or, if bad rows may be skipped, return those rows."""
        errors = [message for message in self.messages if message.level == "error"]
        skipped = self.refused()
        fatal = skipped.all() or any(error.row is None for error in errors)
        if errors and (fatal or not self.settings.skip_bad_rows):
            raise InputError(sorted(errors, key=lambda e: -1 if e.row is None else e.row))
        self.notes[skipped] = "Skipped."
        for error in errors:
            self.notes[error.row] += f" {error.text}"
        self.messages = [
            Message("warning", f"Row skipped. {m.text}", m.field, m.row, m.where)
            if m.level == "error"
            else m
            for m in self.messages
        ]
        return skipped
