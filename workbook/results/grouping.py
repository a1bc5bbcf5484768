"""Many like messages as one, so that a thousand bad cells do not bury the one other problem."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from qrcore.errors import Message

_MOST_APART = 8
_MOST_RANGES = 12
_PARTICULARS = re.compile(r'"[^"]*"|-?\d[\d.,]*(?:e[+-]?\d+)?')
_PLACE = re.compile(r"(?P<sheet>.+)!(?P<column>[A-Z]{1,3})(?P<row>\d+)(?P<end>:[A-Z]{1,3}\d+)?")


@dataclass(frozen=True)
class Group:
    """Messages that differ only in their place and in the values they quote."""

    messages: Sequence[Message]

    @property
    def first(self) -> Message:
        return self.messages[0]

    @property
    def text(self) -> str:
        others = self.messages[1:]
        if not others:
            return self.first.text
        places = _ranges([message.where for message in others if message.where])
        listed = ", ".join(places[:_MOST_RANGES]) + (", …" if len(places) > _MOST_RANGES else "")
        return f"{self.first.text} {len(others):,} more like this{f': {listed}' if places else '.'}"


def grouped(messages: Iterable[Message]) -> list[Group]:
    alike: dict[object, list[Message]] = {}
    for message in messages:
        sheet = (message.where or "").rpartition("!")[0]
        kind = message.level, message.field, sheet, _PARTICULARS.sub("", message.text)
        alike.setdefault(kind, []).append(message)
    groups = []
    for each in alike.values():
        groups += [Group(each)] if len(each) > _MOST_APART else [Group([one]) for one in each]
    return groups


def sheet_and_cell(where: str | None) -> tuple[str, str] | None:
    """("Components", "D7") for Components!D7. None for a place that is no cell, such as a flag."""
    place = _PLACE.fullmatch(where or "")
    return place and (place["sheet"], place["column"] + place["row"])


def _ranges(places: list[str]) -> list[str]:
    """D7, D8, D9 and D12 as D7:D9 and D12."""
    cells = [place for place in map(_PLACE.fullmatch, places) if place]
    if len(cells) < len(places):
        return places
    runs: list[tuple[str, int, int]] = []
    for _, column, row in sorted({(len(c["column"]), c["column"], int(c["row"])) for c in cells}):
        if runs and runs[-1][0] == column and runs[-1][2] == row - 1:
            runs[-1] = column, runs[-1][1], row
        else:
            runs.append((column, row, row))
    return [f"{c}{first}" if first == last else f"{c}{first}:{c}{last}" for c, first, last in runs]
