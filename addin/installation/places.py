"""Where the add-in's files belong on this computer, and which Python they should start."""

import ctypes
import locale
import os
import platform
import site
import sys
import sysconfig
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from addin.xlam.package import FILE_NAME
from addin.xlam.sources import MAC_SCRIPT, Python
from addin.xlam.stock import DLLS
from qrcore.errors import QRError

_MAC_STARTUP = "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized"
_MAC_SCRIPTS = "Library/Application Scripts/com.microsoft.Excel"


@dataclass(frozen=True)
class Places:
    addin: Path
    script: Path | None = None  # macOS only


def places() -> Places | None:
    """Excel's startup folder is the user's own and is trusted. None where there is no Excel."""
    if platform.system() == "Windows":
        roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
        return Places(roaming / "Microsoft" / "Excel" / "XLSTART" / FILE_NAME)
    if platform.system() == "Darwin":
        home = Path.home()
        return Places(home / _MAC_STARTUP / "Excel" / FILE_NAME, home / _MAC_SCRIPTS / MAC_SCRIPT)
    return None


def this_python() -> Python:
    # Not resolved: a virtual environment's interpreter is a link to one that lacks our packages.
    interpreter = Path(sys.executable).absolute()
    folders = (interpreter.parent, interpreter.parent.parent, Path(site.getuserbase()))
    with_dlls = next((folder for folder in folders if has_dlls(folder)), None)
    if platform.system() != "Windows":
        return Python(str(interpreter), str(with_dlls or sys.prefix))
    if "WindowsApps" in sys.base_prefix:
        fault = "is from the Microsoft Store, and Excel cannot see the files that it writes"
    elif sysconfig.get_platform() == "win-arm64":
        fault = "is for ARM, and xlwings has its DLLs only for an x64 Python, which runs here too"
    elif with_dlls is None:
        fault = f"lacks {' and '.join(DLLS.values())}, through which Excel would start it"
    else:
        return Python(_startable(str(interpreter)), str(with_dlls))
    raise QRError(
        f"This Python {fault}. Double-click addin\\install-windows.cmd in the QR Solve folder "
        "instead."
    )


def has_dlls(folder: Path) -> bool:
    """Both are needed: Excel may be 32-bit or 64-bit, whatever Python is."""
    return all((folder / name).is_file() for name in DLLS.values())


def _startable(interpreter: str) -> str:
    """xlwings' DLL takes its command in the system's code page, and expands $(...) in it."""
    for spelling in _spellings(interpreter):
        if "$(" not in spelling and _fits_code_page(spelling):
            return spelling
    raise QRError(
        f"Excel cannot start a Python whose path has these characters: {interpreter}. "
        "Install Python and QR Solve in a folder with a plain name, such as C:\\QRSolve."
    )


def _spellings(path: str) -> Iterator[str]:
    yield path
    short = ctypes.create_unicode_buffer(1024)
    if getattr(ctypes, "windll").kernel32.GetShortPathNameW(path, short, len(short)):  # noqa: B009
        yield short.value


def _fits_code_page(text: str) -> bool:
    code_page = locale.getencoding()
    return text.encode(code_page, "replace").decode(code_page) == text
