"""Files to grids of cells. A file's kind is told from its first bytes, not from its name."""

from pathlib import Path

from qrcore.errors import QRError
from workbook.cells import Grid
from workbook.files.encoding import stated_encoding
from workbook.files.limits import check_bytes
from workbook.files.refusals import damaged, refusal
from workbook.files.text import TextGrid, check_text_size, read_text

__all__ = ["TextGrid", "read_file", "stated_encoding"]

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
# The compound file, and the first record of the bare formats before it.
_XLS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02", b"\x09\x04", b"\x09\x08")


def read_file(path: Path, encoding: str | None = None) -> list[Grid]:
    """Every sheet of a workbook, or the one grid of a text file. `encoding` overrules a guess."""
    content = _load(path)
    try:
        return _grids(path.name, content, encoding)
    except (QRError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError:
        cure = "Close other programs, or copy just the table to a new file."
        raise refusal(path.name, f"There is not enough memory to read the file. {cure}") from None
    # Damage comes out of the parsers as any kind of error, and out of calamine as a Rust panic,
    # which is not an Exception.
    except BaseException as error:
        raise damaged(path.name) from error


def _load(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise refusal(str(path), "This is a folder. Name the file in it that holds the table.")
        if not path.is_file():
            raise refusal(str(path), "There is no such file. Check its name and its folder.")
        check_bytes(path.name, path.stat().st_size)
        with path.open("rb") as file:
            if not file.read(4).startswith(_ZIP + _XLS):
                file.seek(0)
                check_text_size(path.name, file)
            file.seek(0)
            return file.read()
    except OSError as error:
        cure = "Close it in other programs, and check that you may read it."
        raise refusal(str(path), f"The file cannot be opened ({error.strerror}). {cure}") from None


def _grids(name: str, content: bytes, encoding: str | None) -> list[Grid]:
    # Each reader is imported when it is needed, since every press of Solve pays for imports.
    if content.startswith(_ZIP):
        from workbook.files.packed import read_packed

        return read_packed(name, content)
    if content.startswith(_XLS):
        from workbook.files.xls import read_xls

        return read_xls(name, content)
    grids = read_text(name, content, encoding)
    is_guessed = any(isinstance(grid, TextGrid) and grid.guessed_encoding for grid in grids)
    if is_guessed and (encoding := stated_encoding(grids)):
        return read_text(name, content, encoding)
    return grids
