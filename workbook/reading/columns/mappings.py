"""The user's own word on what a column is: Their heading=Our heading."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field, replace

from qrcore.inputs.schema import COLUMNS
from workbook.reading.columns.match_headings import LATIN_SYMBOLS, Meaning, meaning, with_units_of
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import did_you_mean, quoted, squeezed

IGNORE, HISTORY = "ignore", "history"

_SPECIAL = dict.fromkeys(("", "ignore", "ignored", "none", "skip"), IGNORE) | {"history": HISTORY}


@dataclass
class Mappings:
    """Keyed by their heading's letters and digits."""

    _targets: dict[str, Meaning] = field(default_factory=dict)
    _written: dict[str, tuple[str, str]] = field(default_factory=dict)

    def add(self, theirs: str, ours: str, where: str, log: Log) -> None:
        letters = squeezed(ours)
        key = _SPECIAL.get(letters) or LATIN_SYMBOLS.get(letters)
        target = Meaning(key) if key else meaning(ours)
        if target is None or target.key == "sd":
            headings = [field.heading for field in COLUMNS.values()]
            hint = did_you_mean(ours, headings) or f" Use one of: {', '.join(headings)}, ignore."
            log.error(where, f"{quoted(ours)} is not one of our headings.{hint}")
        else:
            self._targets[_key(theirs)] = target
            self._written[_key(theirs)] = (theirs, where)

    def find(self, names: Iterable[str], whole: str = "") -> tuple[str, Meaning] | None:
        """The mapping for any of a column's names. Units in their `whole` heading still hold."""
        if self._targets:
            for name in map(_key, names):
                if target := self._targets.get(name):
                    return name, replace(with_units_of(whole, target), rank=-1)
        return None

    def report_unused(self, used: Container[str | None], headings: Sequence[str], log: Log) -> None:
        for name, (theirs, where) in self._written.items():
            if name not in used:
                hint = did_you_mean(theirs, headings) or " Write it as it stands in the table."
                log.error(where, f"No column has the heading {quoted(theirs)}.{hint}")


def _key(heading: str) -> str:
    return squeezed(heading) or heading.strip()
