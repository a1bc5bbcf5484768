"""What we take from the installed xlwings: its add-in as a container, and the call to its DLL.

The rest of its VBA is left out. That takes the interpreter's path from the active workbook, puts
the workbook's folder on the import path and its name on a shell's command line.
"""

import re
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from pyopenvba import ExcelFile

from qrcore.errors import QRError

DLLS = {bits: f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)}

_SIGNATURE = (
    '(ByRef Result As Variant, Optional ByVal Config As String = "", '
    "Optional ByVal mode As Long = 1) As Long"
)


def container() -> Path:
    return Path(str(files("xlwings"))) / "quickstart_addin_ribbon.xlam"


def stock_parts() -> dict[str, str]:
    with ExcelFile(container()) as addin:
        return parts_of(addin.get_module("xlwings"))


def parts_of(source: str) -> dict[str, str]:
    """The pieces that Server.bas names. Fails unless each is as we tested it."""
    patterns = {
        "notice": r"^'xlwings is distributed under a BSD 3-clause license\.\n(?:'.*\n)+",
        "xlpy": r"^Function XLPy\(\)\n +XLPyLoadDLL\n"
        r" +If 0 <> XLPyDLLActivateAuto\(XLPy, XLPyCommand, 1\) Then .*\nEnd Function$",
    } | {
        f"declare{bits}": re.escape(
            f'Declare PtrSafe Function XLPyDLLActivateAuto Lib "{dll}" {_SIGNATURE}'
        )
        for bits, dll in DLLS.items()
    }
    parts = {f"dll{bits}": dll for bits, dll in DLLS.items()}
    for name, pattern in patterns.items():
        found = re.findall(pattern, source.replace("\r\n", "\n"), re.MULTILINE)
        if len(found) != 1:
            raise QRError(
                f"xlwings {version('xlwings')} is not the version that this QR Solve was made for. "
                "Install QR Solve again, which brings the right one."
            )
        parts[name] = found[0]
    return parts
