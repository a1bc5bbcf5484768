"""Each link between a button and a plan, checked in turn."""

import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from addin.installation.places import Places, has_dlls
from addin.xlam.package import built_for, is_current
from addin.xlam.sources import SAFE_FLAGS, Python, mac_script

_INSTALL = 'Close Excel and run "qrsolve install".'
_REINSTALL = (
    "Close Excel and install QR Solve afresh. On Windows, double-click install-windows.cmd; or "
    'run "python -m pip install --force-reinstall ." in its folder, and then "qrsolve install".'
)
_MOST_SECONDS = 300


@dataclass(frozen=True)
class Finding:
    text: str
    cure: str = ""  # only for a failure


def findings(places: Places | None) -> Iterator[Finding]:
    if places is None:
        yield Finding("There is no Excel for this system, so only the command line is checked.")
        yield _trial(sys.executable)
        return
    python = built_for(places.addin)
    if python is None:
        state = "damaged" if places.addin.exists() else "missing"
        yield Finding(f"The add-in is {state}: {places.addin}", _INSTALL)
        yield _trial(sys.executable)
        return
    yield Finding(f"The add-in is in place: {places.addin}")
    if is_current(places.addin, python):
        yield Finding("The add-in is current.")
    else:
        yield Finding("The add-in is from another version of QR Solve.", _INSTALL)
    yield _script(places.script, python) if places.script else _dlls(Path(python.dll_folder))
    if Path(python.interpreter).is_file():
        yield Finding(f"Its Python is in place: {python.interpreter}")
        yield _trial(python.interpreter, "mac" if places.script else "windows")
    else:
        yield Finding(f"Its Python has been moved or removed: {python.interpreter}", _INSTALL)


def _script(path: Path, python: Python) -> Finding:
    if path.is_file() and path.read_bytes() == mac_script(python).encode("ascii"):
        return Finding(f"The script that starts Python is in place: {path}")
    return Finding(f"The script that starts Python is missing or out of date: {path}", _INSTALL)


def _dlls(folder: Path) -> Finding:
    if has_dlls(folder):
        return Finding(f"xlwings' DLLs are in place: {folder}")
    return Finding(f"xlwings' DLLs are missing from {folder}", _REINSTALL)


def _trial(interpreter: str, *launcher: str) -> Finding:
    """Solve in a new process, started as Excel starts it."""
    command = [interpreter, *SAFE_FLAGS, "-m", "addin.trial", *launcher]
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, errors="replace", timeout=_MOST_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired) as failure:
        return Finding(f"Python could not be run: {failure}", _REINSTALL)
    if done.returncode == 0:
        return Finding("A trial solve gave the known answer.")
    last_line = (done.stderr.strip().splitlines() or ["no reason given"])[-1]
    return Finding(f"A trial solve failed: {last_line}", _REINSTALL)
