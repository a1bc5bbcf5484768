"""Each link between a button and a plan, checked in turn."""

import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from addin.installation.places import Places, has_dlls
from addin.xlam.package import built_for, is_current
from addin.xlam.sources import SAFE_FLAGS, Python, command_line, mac_script

_REINSTALL = (
    "Close Excel and install QR Solve afresh. On Windows, double-click install-windows.cmd; "
    "on macOS, follow docs/install.md."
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
        yield Finding(f"The add-in is {state}: {places.addin}", _install_again())
        yield _trial(sys.executable)
        return
    yield Finding(f"The add-in is in place: {places.addin}")
    if is_current(places.addin, python):
        yield Finding("The add-in is current.")
    else:
        yield Finding("The add-in is from another version of QR Solve.", _install_again())
    starter = _script(places.script, python) if places.script else _dlls(Path(python.dll_folder))
    yield starter
    if not Path(python.interpreter).is_file():
        text = f"Its Python has been moved or removed: {python.interpreter}"
        yield Finding(text, _install_again())
        return
    yield Finding(f"Its Python is in place: {python.interpreter}")
    trial = _trial(python.interpreter, "mac" if places.script else "windows")
    yield trial
    if not (places.script or starter.cure or trial.cure):
        yield _server(python)


def _install_again() -> str:
    return f"Close Excel and run: {command_line(sys.executable)} install"


def _script(path: Path, python: Python) -> Finding:
    if path.is_file() and path.read_bytes() == mac_script(python).encode("ascii"):
        return Finding(f"The script that starts Python is in place: {path}")
    return Finding(
        f"The script that starts Python is missing or out of date: {path}", _install_again()
    )


def _dlls(folder: Path) -> Finding:
    if has_dlls(folder):
        return Finding(f"xlwings' DLLs are in place: {folder}")
    return Finding(f"xlwings' DLLs are missing from {folder}", _REINSTALL)


def _trial(interpreter: str, *launcher: str) -> Finding:
    if failure := _failure_of(interpreter, "addin.trial", *launcher):
        return Finding(f"A trial solve failed: {failure}", _REINSTALL)
    return Finding("A trial solve gave the known answer.")


def _server(python: Python) -> Finding:
    if failure := _failure_of(python.interpreter, "addin.installation.dll", python.dll_folder):
        cure = f"Ask whether your company blocks the DLLs in {python.dll_folder}. If not: "
        return Finding(f"xlwings' DLL could not start the server: {failure}", cure + _REINSTALL)
    return Finding("xlwings' DLL started the server, which answered a formula.")


def _failure_of(interpreter: str, module: str, *arguments: str) -> str:
    """Why the module failed in a new process, with the flags that Excel gives; else nothing."""
    try:
        done = subprocess.run(
            [interpreter, *SAFE_FLAGS, "-m", module, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_MOST_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as failure:
        return f"Python could not be run: {failure}"
    if done.returncode == 0:
        return ""
    return (done.stderr.strip().splitlines() or [f"it ended with status {done.returncode}"])[-1]
