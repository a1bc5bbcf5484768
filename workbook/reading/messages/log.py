"""What reading has to tell the user."""

from dataclasses import dataclass, field

from qrcore.errors import Level, Message
from workbook.reading.messages.cures import Cures
from workbook.reading.result import ColumnUse


@dataclass
class Log:
    """`row_errors` can be got past with Skip bad rows. An error in `messages` cannot."""

    cures: Cures = field(default_factory=Cures)
    messages: list[Message] = field(default_factory=list)
    row_errors: list[Message] = field(default_factory=list)
    columns: list[ColumnUse] = field(default_factory=list)

    def add(self, level: Level, where: str | None, text: str) -> None:
        self.messages.append(Message(level, text, where=where))

    def note(self, where: str | None, text: str) -> None:
        self.add("note", where, text)

    def warning(self, where: str | None, text: str) -> None:
        self.add("warning", where, text)

    def error(self, where: str | None, text: str) -> None:
        self.add("error", where, text)

    def row_error(self, where: str, text: str, key: str, row: int) -> None:
        self.row_errors.append(Message("error", text, key, row, where))
