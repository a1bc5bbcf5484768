"""The parts of a workbook that is a zip archive, found by their relationships (ISO 29500-2)."""

import posixpath
from collections.abc import Iterable, Iterator, Mapping
from io import BytesIO
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree
from zipfile import ZIP_DEFLATED, ZipFile

_BLOCK = 1 << 22


class Link(NamedTuple):
    kind: str  # the last word of the relationship's type, such as "styles"
    part: str


def part_name(archive: ZipFile, path: str) -> str | None:
    """The part as the archive spells it: some programs write capitals or backslashes."""
    names = archive.namelist()
    return next((name for name in names if name.replace("\\", "/").lower() == path.lower()), None)


def links(archive: ZipFile, source: str = "") -> dict[str, Link]:
    """What a part, or else the package, points at, by the id of the relationship."""
    folder, name = posixpath.split(source.replace("\\", "/"))
    listing = part_name(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    found = {}
    for link in ElementTree.fromstring(archive.read(listing)) if listing else ():
        target = link.get("Target", "").replace("\\", "/").lstrip("/")
        beside = posixpath.normpath(posixpath.join(folder, target))
        spellings = (part_name(archive, path) for path in (beside, target, unquote(beside)))
        if part := next(filter(None, spellings), None):
            found[link.get("Id", "")] = Link(link.get("Type", "").rpartition("/")[2], part)
    return found


def linked(found: Mapping[str, Link], kind: str) -> str | None:
    return next((link.part for link in found.values() if link.kind == kind), None)


def workbook_part(archive: ZipFile) -> str | None:
    usual = part_name(archive, "xl/workbook.xml") or part_name(archive, "xl/workbook.bin")
    return linked(links(archive), "officeDocument") or usual


def blocks(archive: ZipFile, part: str) -> Iterator[bytes]:
    with archive.open(part) as stream:
        while block := stream.read(_BLOCK):
            yield block


def repacked(archive: ZipFile, changed: Mapping[str, Iterable[bytes]]) -> bytes:
    """The archive with some parts changed or added."""
    parts = {name: blocks(archive, name) for name in archive.namelist()} | {**changed}
    packed = BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED, compresslevel=1) as copy:
        for name, content in parts.items():
            with copy.open(name, "w") as part:
                part.writelines(content)
    return packed.getvalue()
