"""The user's own word on what a column is: Their heading=Our heading."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field, replace

from qrcore.inputs.schema import COLUMNS
from workbook.cells import Grid
from workbook.reading.columns.match_headings import LATIN_SYMBOLS, Meaning, meaning, with_units_of
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import did_you_mean, quoted, squeezed

IGNORE, HISTORY = "ignore", "history"
TOTAL_VALUE = "Total value"
# Where a mapping was made, as the rank of its meaning. The lowest wins.
SETTING, CHOICE, FLAG = -1, -2, -3

_SPECIAL = dict.fromkeys(("", "ignore", "ignored", "none", "skip"), IGNORE)
_SPECIAL |= {"history": HISTORY, "forecast": "demand"}


@dataclass(frozen=True)
class Rule:
    """One mapping as it was written. It holds on `sheet`, or on all if that is None."""

    theirs: str
    ours: str
    target: Meaning
    where: str
    sheet: str | None

    @property
    def name(self) -> str:
        return _key(self.theirs) if self.sheet is None else f"{self.sheet}!{_key(self.theirs)}"


@dataclass
class Mappings:
    """`rules` are keyed by their names, which `Heading.mapping` holds."""

    rules: dict[str, Rule] = field(default_factory=dict)

    def add(
        self, theirs: str, ours: str, where: str, rank: int, log: Log, sheet: str | None = None
    ) -> None:
        letters = squeezed(ours)
        key = _SPECIAL.get(letters) or LATIN_SYMBOLS.get(letters)
        target = Meaning(key) if key else meaning(ours)
        if letters == squeezed(TOTAL_VALUE):
            target = Meaning("unit_price", is_total=True)
        if target is None or target.key == "sd":
            headings = [field.heading for field in COLUMNS.values()]
            hint = did_you_mean(ours, headings) or f" Use one of: {', '.join(headings)}, ignore."
            log.error(where, f"{quoted(ours)} is not one of our headings.{hint}")
        else:
            rule = Rule(theirs, ours, replace(target, rank=rank), where, sheet)
            self.rules.pop(rule.name, None)  # the last is the strongest
            self.rules[rule.name] = rule

    def on(self, grid: Grid) -> "Mappings":
        """Those that hold on this sheet, ready for `find`."""
        rules = [rule for rule in self.rules.values() if rule.sheet in (None, grid.name)]
        return Mappings({_key(rule.theirs): rule for rule in rules})

    def find(self, names: Iterable[str], whole: str = "") -> tuple[str, Meaning] | None:
        """The mapping for any of a column's names. Units in their `whole` heading still hold."""
        if not self.rules:
            return None
        found = [self.rules[name] for name in map(_key, names) if name in self.rules]
        rule = min(found, key=lambda rule: rule.target.rank, default=None)
        return (rule.name, with_units_of(whole, rule.target)) if rule else None

    def report_unused(self, used: Container[str | None], headings: Sequence[str], log: Log) -> None:
        """A choice on the sheet of columns may be left from another export, so is no error."""
        obeyed = {_key(rule.theirs) for rule in self.rules.values() if rule.name in used}
        for rule in self.rules.values():
            shown = quoted(rule.theirs)
            if rule.name in used or (rule.sheet is None and rule.name in obeyed):
                continue
            if rule.sheet is None:
                hint = did_you_mean(rule.theirs, headings) or " Write it as it stands in the table."
                log.error(
                    rule.where, f"No column has the heading {shown}.{hint}", key=rule.target.key
                )
            elif _key(rule.theirs) not in obeyed:
                log.warning(
                    rule.where,
                    f"Your choice of {quoted(rule.ours)} was dropped: no column {shown} was read "
                    f"on the sheet {quoted(rule.sheet)}. If it has been renamed, choose again.",
                )


def _key(heading: str) -> str:
    return squeezed(heading) or heading.strip()
