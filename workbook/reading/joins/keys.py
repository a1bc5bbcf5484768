"""Component and Location name a row. Which rows of another table belong to which component."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from qrcore.arrays import Indices, Mask
from qrcore.errors import counted
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import listed, quoted

# A name and a location, which is "" where there is none.
Key = tuple[str, str]

_SEPARATORS = re.compile(r"(?<=\d)[-_\s]+(?=\d)|(?<=\w)[-_\s]+(?=\w)")
_CODE_AND_NAME = re.compile(r"^\[(.+?)\] .+")  # as Odoo writes a product
_PADDED = re.compile(r"^0*(\d+)(?:\.0)?$")


@dataclass(frozen=True)
class Keys:
    """The distinct keys of a table's records. `owners` is each record's place among them."""

    distinct: list[Key]
    owners: Indices

    @classmethod
    def of(cls, names: Sequence[str], locations: Sequence[str] | None = None) -> "Keys":
        places: dict[Key, int] = {}
        keys = zip(names, locations or [""] * len(names), strict=True)
        owners = np.fromiter((places.setdefault(k, len(places)) for k in keys), np.intp, len(names))
        return cls([*places], owners)

    @property
    def first(self) -> Indices:
        """The first record of each key."""
        return np.unique(self.owners, return_index=True)[1]

    def records(self, entries: Indices) -> tuple[Indices, Indices]:
        """All records of these keys, in order, each with the position of its key in `entries`."""
        order = np.argsort(self.owners, kind="stable")
        sizes = np.bincount(self.owners, minlength=len(self.distinct))
        counts = sizes[entries]
        offsets = np.repeat(
            (np.cumsum(sizes) - sizes)[entries] - np.cumsum(counts) + counts, counts
        )
        return np.repeat(np.arange(len(entries)), counts), order[offsets + np.arange(counts.sum())]


@dataclass(frozen=True)
class Partners:
    """Pairs of a component and an entry of another table, sorted by component.

    An entry with no location is `general`: it pairs with its component in every location.
    """

    components: Indices
    entries: Indices
    general: Mask

    def take(self, which: Mask) -> "Partners":
        return Partners(self.components[which], self.entries[which], self.general[which])

    def most_specific(self) -> "Partners":
        """Without the general entries of components that have one for their own location."""
        return self.take(~(self.general & np.isin(self.components, self.components[~self.general])))

    def shared(self) -> Indices:
        """The entries that pair with several components."""
        return np.flatnonzero(np.bincount(self.entries) > 1)


def shown(key: Key) -> str:
    return f"{key[0]} at {key[1]}" if key[1] else key[0]


def loose(name: str) -> str:
    """The name without what one export changes and another does not, as the zeros of 00123."""
    name = _CODE_AND_NAME.sub(r"\1", normalize("NFKC", name)).casefold().removesuffix(".")
    name = _SEPARATORS.sub(_separator, name)
    return _PADDED.sub(r"\1", name)


def _separator(found: re.Match[str]) -> str:
    """KT-1 and KT1 are alike, but 1-12 and 11-2 are not."""
    before, after = found.string[found.start() - 1], found.string[found.end()]
    return "-" if before.isdigit() and after.isdigit() else ""


def respellings(theirs: Iterable[str], ours: Iterable[str]) -> dict[str, str]:
    """Our spelling of each of their names that we lack, where only one is like it."""
    known = set(ours)
    if not (unknown := [name for name in theirs if name and name not in known]):
        return {}
    alike: dict[str, list[str]] = {}
    for name in known:
        alike.setdefault(loose(name), []).append(name)
    return {name: same[0] for name in unknown if len(same := alike.get(loose(name), [])) == 1}


def respelled(theirs: Sequence[Key], ours: Sequence[Key], where: str, log: Log) -> list[Key]:
    """Their keys as the components spell them."""
    written = [dict.fromkeys(key[part] for key in theirs) for part in (0, 1)]
    names, places = (respellings(written[part], (key[part] for key in ours)) for part in (0, 1))
    for changes, own in zip((names, places), written, strict=True):
        if changes:
            joined = [name for name in changes if changes[name] in own]
            example = next(iter(joined or changes))
            log.add(
                "warning" if joined else "note",
                where,
                f"{counted(len(changes), 'name')} matched the components' but for capitals, "
                f"spaces, punctuation or leading zeros: {quoted(example)} was taken for "
                f"{quoted(changes[example])}.",
            )
    return [(names.get(name, name), places.get(place, place)) for name, place in theirs]


def warn_of_spellings(keys: Sequence[Key], where: str, log: Log) -> None:
    """A code typed in two ways splits one component's demand between two."""
    for part, noun in enumerate(("components", "locations")):
        alike: dict[str, list[str]] = {}
        for name in dict.fromkeys(key[part] for key in keys):
            alike.setdefault(loose(name), []).append(name)
        if twice := [names for names in alike.values() if len(names) > 1]:
            more = f" So were {counted(len(twice) - 1, 'more such pair')}." * (len(twice) > 1)
            log.warning(
                where,
                f"{listed(twice[0])} were planned as different {noun}.{more} If they are the "
                "same, spell them alike.",
            )


def partners(ours: Sequence[Key], theirs: Sequence[Key]) -> Partners:
    """A component with no location takes the entries of all the locations."""
    exact: dict[Key, int] = {}
    by_name: dict[str, list[int]] = {}
    for index, key in enumerate(ours):
        exact.setdefault(key, index)
        by_name.setdefault(key[0], []).append(index)
    is_apart = are_apart(ours, theirs)
    pairs: list[tuple[int, bool, int]] = []
    for entry, (name, place) in enumerate(theirs):
        if not place or is_apart:
            is_general = not is_apart
            pairs += [(i, is_general and bool(ours[i][1]), entry) for i in by_name.get(name, ())]
        elif (index := exact.get((name, place), exact.get((name, ""), -1))) >= 0:
            pairs.append((index, False, entry))
    components, general, entries = np.array(sorted(pairs), dtype=np.intp).reshape(-1, 3).T
    return Partners(components, entries, general.astype(bool))


def are_apart(ours: Sequence[Key], theirs: Sequence[Key]) -> bool:
    """Bins in one table and warehouses in the other: with one row each, the name is enough."""
    return len(dict(ours)) == len(ours) and locations_of(ours).isdisjoint(locations_of(theirs))


def locations_of(keys: Iterable[Key]) -> set[str]:
    return {place for _, place in keys} - {""}


def by_location(ours: Sequence[Key], others: Iterable[Sequence[Key]]) -> tuple[list[Key], Indices]:
    """A row for each location in which other tables have a component, and the row it came from."""
    places: dict[str, dict[str, None]] = {}
    known: set[str] = set()
    for theirs in others:
        theirs = respelled(theirs, [*ours, *(("", place) for place in known)], "", Log())
        if not known or known & locations_of(theirs):
            known |= locations_of(theirs)
            for name, place in theirs:
                if place:
                    places.setdefault(name, {})[place] = None
    rows = [(at, (name, p)) for at, (name, _) in enumerate(ours) for p in places.get(name, [""])]
    return [key for _, key in rows], np.array([at for at, _ in rows], dtype=np.intp)
