"""Tell results that are just as we wrote them from a file that anyone has saved since.

A workbook carries a checksum of its parts as the comment of its zip archive. A CSV file has no
room for one that an import would pass over, so its checksum is the microseconds of its time stamp.
Where a seal is lost, as on a disk with coarse time stamps, the file counts as touched and is kept.
"""

import os
from contextlib import suppress
from pathlib import Path
from zipfile import ZipFile, is_zipfile
from zlib import crc32

_SECOND, _MICROSECOND = 10**9, 10**3  # in nanoseconds
_FIRST_DAY_OF_ZIP = (1980, 1, 1, 0, 0, 0)


def seal(path: Path) -> None:
    if is_zipfile(path):
        with ZipFile(path, "a") as archive:
            archive.comment = _comment(archive)
    else:
        stamp = (path.stat().st_mtime_ns // _SECOND - 1) * _SECOND + _fraction(path)
        with suppress(OSError):
            os.utime(path, ns=(stamp, stamp))


def is_untouched(path: Path) -> bool:
    try:
        if not is_zipfile(path):
            return path.stat().st_mtime_ns % _SECOND == _fraction(path)
        with ZipFile(path) as archive:
            if archive.comment:
                return archive.comment == _comment(archive)
            return _is_unsealed_format_1(archive)
    except Exception:  # a damaged file may fail in any way, and is not ours to judge
        return False


def _comment(archive: ZipFile) -> bytes:
    parts = [(part.filename, part.CRC, part.file_size) for part in archive.infolist()]
    return b"QR Solve results %08x" % crc32(ascii(parts).encode())


def _fraction(path: Path) -> int:
    """Never a whole millisecond, which is what a coarse clock gives to any file."""
    milliseconds, microseconds = divmod(crc32(path.read_bytes()) % 999_000, 999)
    return (milliseconds * 1000 + microseconds + 1) * _MICROSECOND


def _is_unsealed_format_1(archive: ZipFile) -> bool:
    """Results of format 1 have no seal, but no other program packs a workbook in their way.

    The styles come last, and the sheets, but not the other parts, are undated.
    """
    parts = archive.infolist()
    if parts[-1].filename != "xl/styles.xml" or any(
        part.filename.startswith("xl/worksheets/sheet") != (part.date_time == _FIRST_DAY_OF_ZIP)
        for part in parts
    ):
        return False
    with archive.open("xl/worksheets/sheet1.xml") as first:
        return b">QR Solve results, format 1." in first.read(1 << 16)
