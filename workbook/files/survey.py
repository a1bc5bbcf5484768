"""What a first pass over a packed workbook finds that calamine does not tell."""

import posixpath
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

from workbook.cells import CellError

# The codes of the binary formats, .xls and .xlsb.
_ERROR_TEXTS = {
    0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!",
    0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A",
}  # fmt: skip


@dataclass
class Survey:
    """One sheet. `height` and `width` reach as far as its values, or further if not exact."""

    errors: dict[tuple[int, int], CellError] = field(default_factory=dict)
    height: int = 0
    width: int = 0
    is_exact: bool = True

    def reach(self, row: int, column: int) -> None:
        self.height = max(self.height, row + 1)
        self.width = max(self.width, column + 1)

    def add_error(self, row: int, column: int, error: CellError) -> None:
        self.reach(row, column)
        self.errors[row, column] = error


def coded_error(code: int) -> CellError:
    return CellError(_ERROR_TEXTS.get(code, "#ERROR!"))


def part_name(archive: ZipFile, path: str) -> str | None:
    """The part as the archive spells it: some programs write capitals or backslashes."""
    names = archive.namelist()
    return next((name for name in names if name.replace("\\", "/").lower() == path.lower()), None)


def related_parts(archive: ZipFile, workbook: str) -> dict[str, str]:
    """The parts that the workbook part points at, by the id of their relationship."""
    folder, name = posixpath.split(workbook.replace("\\", "/"))
    listing = part_name(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    parts = {}
    for link in ElementTree.fromstring(archive.read(listing or "")):
        target = link.get("Target", "").lstrip("/")
        beside = posixpath.normpath(posixpath.join(folder, target))
        if part := part_name(archive, beside) or part_name(archive, target):
            parts[link.get("Id", "")] = part
    return parts
