"""What we tell the user, and the errors that carry it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from qrcore.arrays import Mask, Texts

Level = Literal["error", "warning", "note"]

_MOST_LISTED = 20
TOO_EXTREME = (
    "No plan can be computed reliably from these figures. Check for a target very near 100%, and "
    "for costs or demands that are far larger or smaller than meant."
)


@dataclass(frozen=True)
class Message:
    """One thing to tell the user: the cause, then the cure.

    `field` is the key of a column or setting, or "history", and `row` a component's index. Whoever
    knows where those came from turns them into `where`, such as "Components!D7".
    """

    level: Level
    text: str
    field: str | None = None
    row: int | None = None
    where: str | None = None

    def __str__(self) -> str:
        place = self.where or (None if self.row is None else f"Row {self.row + 1}")
        return f"{place}: {self.text}" if place else self.text


class QRError(Exception):
    """The root of every error that QR Solve raises on purpose."""

    def __init__(self, messages: Iterable[Message] | str) -> None:
        self.messages = [Message("error", messages)] if isinstance(messages, str) else [*messages]
        errors = [message for message in self.messages if message.level == "error"]
        lines = [str(message) for message in errors[:_MOST_LISTED]]
        if len(errors) > _MOST_LISTED:
            lines.append(f"... and {len(errors) - _MOST_LISTED:,} more.")
        super().__init__("\n".join(lines))


class InputError(QRError, ValueError):
    """The input was refused. `messages` holds every problem found."""


class InfeasibleError(QRError):
    """No plan fits the limits. `least_budget` is None where no budget would be enough."""

    def __init__(
        self, messages: Iterable[Message] | str, least_budget: float | None = None
    ) -> None:
        super().__init__(messages)
        self.least_budget = least_budget


def counted(which: Mask | int, noun: str = "component") -> str:
    count = int(np.sum(which))
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def remark(level: Level, rows: Mask, key: str | None, text: str) -> list[Message]:
    """One message for all these rows, if any, placed at the first. `{rows}` becomes their count."""
    if not rows.any():
        return []
    return [Message(level, text.format(rows=counted(rows)), key, int(rows.argmax()))]


def add_note(notes: Texts, rows: Mask, text: str) -> None:
    if rows.any():
        notes[rows] = [f"{note} {text}" if note else text for note in notes[rows].tolist()]
