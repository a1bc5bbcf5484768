"""What reading has to tell the user."""

from dataclasses import dataclass, field

from qrcore.errors import InputError, Level, Message
from workbook.reading.messages.cures import Curable, Cures, Remedy
from workbook.reading.result import ColumnUse


@dataclass
class Log:
    """`row_errors` can be got past with Skip bad rows. An error in `messages` cannot.

    `undecided` holds the headings' cells of the columns that the user must choose between.
    """

    cures: Cures = field(default_factory=Cures)
    messages: list[Message] = field(default_factory=list)
    row_errors: list[Message] = field(default_factory=list)
    columns: list[ColumnUse] = field(default_factory=list)
    undecided: set[str] = field(default_factory=set)

    def add(
        self, level: Level, where: str | None, text: str, *remedies: Remedy, key: str | None = None
    ) -> None:
        """`key` is the column or setting that the message is about."""
        self.messages.append(Curable(level, text, key, None, where, remedies))

    def note(self, where: str | None, text: str) -> None:
        self.add("note", where, text)

    def warning(self, where: str | None, text: str) -> None:
        self.add("warning", where, text)

    def error(
        self, where: str | None, text: str, *remedies: Remedy, key: str | None = None
    ) -> None:
        self.add("error", where, text, *remedies, key=key)

    def refusal(self, where: str | None, text: str, *remedies: Remedy) -> InputError:
        """An error to raise, where reading cannot go on."""
        return InputError([Curable("error", text, None, None, where, remedies)])

    def row_error(self, where: str, text: str, key: str, row: int) -> None:
        self.row_errors.append(Message("error", text, key, row, where))
