"""Starts the add-in's server through xlwings' DLL, as Server.bas does. Windows only.

Run as a program, with the DLL's folder as its argument, it has the server answer one formula.
"""

import ctypes
import sys
from functools import partial
from pathlib import Path
from typing import Any

import pythoncom

from addin.xlam.sources import SERVER_ARGUMENTS, Python
from addin.xlam.stock import DLLS
from qrcore.errors import QRError

_START_IF_NEEDED, _STOP = 1, -1


class _Variant(ctypes.Structure):
    _fields_ = (
        ("kind", ctypes.c_ushort * 4),
        ("pointer", ctypes.c_void_p),
        ("unused", ctypes.c_void_p),
    )


class Server:
    """What the VBA calls XLPy. The DLL ends the server when this process ends."""

    def __init__(self, python: Python) -> None:
        bits = 8 * ctypes.sizeof(ctypes.c_void_p)
        dll = getattr(ctypes, "WinDLL")(str(Path(python.dll_folder) / DLLS[bits]))  # noqa: B009
        command = f'"{python.interpreter}" {SERVER_ARGUMENTS}'.encode("mbcs")
        result = _Variant()
        self._activate = partial(dll.XLPyDLLActivateAuto, ctypes.byref(result), command)
        if self._activate(_START_IF_NEEDED):
            raise QRError(ctypes.wstring_at(result.pointer).partition("Command:")[0])
        self._object = pythoncom.ObjectFromAddress(result.pointer, pythoncom.IID_IDispatch)

    def stop(self) -> None:
        del self._object
        self._activate(_STOP)

    def call(self, method: str, *arguments: Any) -> Any:
        member = self._object.GetIDsOfNames(method)
        return self._object.Invoke(member, 0, pythoncom.DISPATCH_METHOD, True, *arguments)


if __name__ == "__main__":
    try:
        answer = Server(Python(sys.executable, sys.argv[1])).call(
            "CallUDF", "addin.udfs", "G_EXACT", (0.0,)
        )
    except (OSError, QRError, pythoncom.com_error) as failure:
        sys.exit(" ".join(str(failure).split()))
    if answer != 0.5:
        sys.exit(f"G_EXACT(0) gave {answer}, not 0.5")
