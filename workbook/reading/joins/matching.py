"""A table's rows matched to the components, with a word on those that found no partner."""

from collections.abc import Sequence

import numpy as np

from qrcore.arrays import Indices
from qrcore.errors import counted
from workbook.reading.joins.keys import (
    Key,
    Partners,
    are_apart,
    by_location,
    locations_of,
    partners,
    respelled,
    shown,
    warn_of_spellings,
)
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import listed, quoted
from workbook.reading.tables.keyed_table import AMOUNTS, KeyedTable


def matched(
    source: KeyedTable, theirs: Sequence[Key], ours: Sequence[Key], what: str, log: Log
) -> Partners:
    """`theirs` are the distinct keys of `source`, and `what` is its name in messages."""
    spelt = respelled(theirs, ours, source.key_cell(), log)
    found = partners(ours, spelt)
    spare = [at for at in np.setdiff1d(range(len(theirs)), found.entries).tolist() if theirs[at][0]]
    names = [shown(theirs[at]) for at in spare]
    if spare and not len(found.entries):
        log.add(
            "error" if source.is_needed else "warning",
            source.key_cell(),
            f"No name in {what} ({listed(names, 2)}) is that of a component "
            f"({listed(map(shown, ours), 2)}). Use the same names or codes in both tables.",
        )
    elif spare:
        log.warning(
            source.key_cell(spare[0]),
            f"{counted(len(spare), 'name')} in {what} went unused, as the components table has no "
            f"such row: {listed(names)}. Add the row, or correct the name.",
        )
    if len(found.entries) and are_apart(ours, spelt) and locations_of(ours) and source.locations:
        log.warning(
            source.table.header.address(source.taken["location"].column),
            f"The locations in {what} ({listed(sorted(locations_of(spelt)), 2)}) are not the "
            f"components' ({listed(sorted(locations_of(ours)), 2)}), so rows were matched by name "
            "alone. If some rows do not count, choose with the setting Keep rows.",
        )
    return found


def check_quantities(
    source: KeyedTable, found: Partners, theirs: Sequence[Key], what: str, log: Log
) -> None:
    """A price holds in every location, but a quantity cannot be counted in each."""
    if len(shared := found.shared()):
        names = listed(theirs[at][0] for at in shared.tolist())
        log.error(
            source.key_cell(int(shared[0])),
            f"No location is given in {what} for {names}, stocked in several. Add a Location "
            "column that says whose each quantity is.",
        )
    places = [theirs[at][1] for at in found.entries.tolist()]
    pooled = len({*zip(found.components.tolist(), places, strict=True)})
    if pooled > len(np.unique(found.components)) and source.locations:
        heading = source.taken["location"]
        log.warning(
            source.table.header.address(heading.column),
            f"The locations under {quoted(heading.text)} were added together in {what}, as "
            "another table has its stock or demand without them. To plan each on its own, give "
            "that table the same locations.",
        )


def by_key(source: KeyedTable, ours: Sequence[Key], log: Log) -> Partners:
    """The partners of a joined table that is keyed by component."""
    what, theirs = quoted(source.table.name), source.keys.distinct
    found = matched(source, theirs, ours, what, log)
    if has_amounts(source):
        check_quantities(source, found.most_specific(), theirs, what, log)
    _report_lacking(source, found, ours, log)
    return found


def by_supplier(source: KeyedTable, suppliers: Sequence[str | None], log: Log) -> Partners:
    ours = [(supplier or "", "") for supplier in suppliers]
    theirs = respelled(source.keys.distinct, ours, source.key_cell(), log)
    found = partners(ours, theirs)
    found = found.take(np.array([bool(ours[at][0]) for at in found.components], dtype=bool))
    if spare := np.setdiff1d(range(len(theirs)), found.entries).tolist():
        names = listed(theirs[at][0] for at in spare)
        text = f"No component is bought from {counted(len(spare), 'supplier')} here: {names}."
        log.note(source.key_cell(spare[0]), text)
    _report_lacking(source, found, ours, log)
    return found


def _report_lacking(source: KeyedTable, found: Partners, ours: Sequence[Key], log: Log) -> None:
    lacking = np.setdiff1d(range(len(ours)), found.components).tolist()
    names = dict.fromkeys(shown(ours[at]) for at in lacking if ours[at][0])
    if names and len(found.components):
        noun = "component" if "component" in source.taken else "supplier"
        log.warning(
            source.key_cell(),
            f"{quoted(source.table.name)} has no row for {counted(len(names), noun)} "
            f"({listed(names)}), so gave nothing there. Add the row, or correct the name.",
        )


def has_amounts(source: KeyedTable) -> bool:
    """Whether the table gives stock or demand, which cannot hold in every location."""
    return bool(source.others) or not source.taken.keys().isdisjoint(AMOUNTS)


def planned_rows(
    main: KeyedTable, keys: list[Key], others: Sequence[KeyedTable], log: Log
) -> tuple[list[Key], Indices]:
    """The rows of the plan, and the key of `main` that each comes from.

    A list of prices and lead times is spread over the locations that other tables have.
    """
    if main.ledger:
        warn_of_spellings(keys, main.key_cell(), log)
    others = [table for table in others if "component" in table.taken]
    located = [table for table in others if table.locations]
    pooled = [t for t in (main, *others) if not t.locations and (has_amounts(t) or _is_history(t))]
    if main.locations or pooled or not located:
        _note_locations(main if main.ledger else None, keys, log)
        return keys, np.arange(len(keys))
    planned, origins = by_location(keys, (table.keys.distinct for table in located))
    _note_locations(located[0], planned, log)
    return planned, origins


def _is_history(source: KeyedTable) -> bool:
    return source.series is not None or source.ledger is not None


def _note_locations(source: KeyedTable | None, keys: Sequence[Key], log: Log) -> None:
    """In a list of sales, a Store may be the customer's."""
    if source and source.ledger and len(dict(keys)) < len(keys):
        heading = source.taken["location"]
        log.note(
            source.table.header.address(heading.column),
            f"Each {quoted(heading.text)} is planned on its own demand. If one stock serves them "
            f"all, use {log.cures.mapping(heading.text, 'ignore')}.",
        )
