"""Writing a file whole or not at all, and never at the cost of the user's input or edits."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from qrcore.errors import InputError
from workbook.writing.seal import is_untouched, seal


def check_destination(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that cannot or must not be written. Cheap, so ask before doing the work."""
    with _plainly(path):
        if path.is_dir():
            raise InputError(f'"{path}" is a folder. Give the name of a file.')
        if not path.parent.is_dir():
            raise InputError(f'There is no folder "{path.parent}". Create it, or choose another.')
        if not path.exists():
            return
        # samefile sees through links, relative paths and differences of case.
        if any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(
                f'"{path}" is your input, which is never changed. Choose another name.'
            )
        if not path.is_file() or not os.access(path, os.W_OK):
            raise InputError(f'"{path}" is read-only. Choose another name.')
        if owner_file := _owner_file(path):
            raise InputError(
                f'"{path}" is open in Excel or another program. Close it and try again, or choose '
                f'another name. If it is not open, delete the leftover file "{owner_file.name}".'
            )


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete."""
    with _drafting(path) as draft:
        with draft.open("xb") as file:
            yield file
        _install(draft, path)


def write_results(path: Path, write: Callable[[BinaryIO], None]) -> Path | None:
    """Write results, and seal them. Gives the name under which an earlier file was kept.

    Results that nobody has touched are replaced. Any other file is first given another name.
    """
    with _drafting(path) as draft:
        with draft.open("xb") as file:
            write(file)
        seal(draft)
        if not path.exists() or not path.stat().st_size or is_untouched(path):
            _install(draft, path)
            return None
        check_destination(path)  # it may have been opened meanwhile
        endings = ("kept" if n == 1 else f"kept-{n}" for n in count(1))
        names = (path.with_stem(f"{path.stem}-{ending}") for ending in endings)
        kept = next(name for name in names if not os.path.lexists(name))
        draft.chmod(path.stat().st_mode)
        try:
            path.rename(kept)
            draft.replace(path)
        finally:
            if not path.exists():
                kept.rename(path)
        return kept


@contextmanager
def _drafting(path: Path) -> Iterator[Path]:
    check_destination(path)
    draft = path.with_name(f".qrsolve-{os.urandom(6).hex()}.tmp")
    try:
        with _plainly(path):
            yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _install(draft: Path, path: Path) -> None:
    if path.exists():
        draft.chmod(path.stat().st_mode)
    draft.replace(path)


def _owner_file(path: Path) -> Path | None:
    """What Excel or LibreOffice leaves beside an open file. Only Windows would stop us itself."""
    names = (f"~${path.name}", f".~lock.{path.name}#")
    return next((path.with_name(name) for name in names if path.with_name(name).exists()), None)


@contextmanager
def _plainly(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise InputError(
            f'"{path}" could not be written. If it is open in Excel, close it and try again. '
            "Otherwise choose a folder that you may write to."
        ) from None
    except OSError as error:
        raise InputError(
            f'"{path}" could not be written: {error.strerror}. Choose another name or folder.'
        ) from None
