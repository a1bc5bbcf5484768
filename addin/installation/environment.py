"""What install-windows.cmd runs: builds the add-in's Python beside the old one, then switches.

It is started as a file by a Python that has none of our libraries, so it imports none of ours.
"""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

_PYTHON = "Scripts/python.exe"
_PIP = ("-m", "pip", "--quiet", "--disable-pip-version-check")
_SECONDS_TO_MOVE = 20


class Failed(Exception):
    pass


def main(source: Path, home: Path) -> int:
    """`source` is the unpacked folder. Until the switch, a failure leaves `home` as it was."""
    current, new, old = (home / name for name in ("python", "python-new", "python-old"))
    try:
        if old.exists() and not current.exists():  # an earlier run was cut off as it switched
            _move(old, current)
        _build(source, new)
        _switch(current, new, old)
    except (Failed, OSError) as failure:
        shutil.rmtree(new, ignore_errors=True)
        print(failure)
        if current.exists():
            print("The QR Solve that you had is unchanged.")
        return 1
    shutil.rmtree(old, ignore_errors=True)
    try:
        # The command `qrsolve` holds the path at which it was built.
        wheel = next(current.glob("qrsolve-*.whl"))
        _run(current, *_PIP, "install", "--no-index", "--no-deps", "--force-reinstall", wheel)
        _run(current, "-m", "addin", "doctor")
    except Failed:
        print("QR Solve is in place, but failed its check.")
        return 1
    return 0


def _build(source: Path, environment: Path) -> None:
    wheels = source / "wheels"
    if wheels.is_dir():
        print(f"Installing QR Solve from {wheels}. This takes a few minutes.", flush=True)
        origin = ["--no-index", "--find-links", str(wheels)]
        cure = f"Does {wheels} hold the wheels for Python {sys.version.split()[0]}?"
    else:
        print("Installing QR Solve. This takes a few minutes, and needs the internet.", flush=True)
        origin, cure = [], "Without the internet, use a folder of wheels: see docs/install.md."
    if subprocess.call([sys.executable, "-I", "-m", "venv", "--clear", environment]):
        raise Failed(f"Python could not make an environment in {environment}.")
    try:
        _run(environment, *_PIP, "wheel", *origin, "--no-deps", "--wheel-dir", environment, source)
        wheel = next(environment.glob("qrsolve-*.whl"))
        _run(environment, *_PIP, "install", *origin, "--only-binary", ":all:", wheel)
    except Failed:
        raise Failed(f"pip could not install QR Solve and its libraries. {cure}") from None
    _run(environment, "-m", "addin.trial", "windows")


def _switch(current: Path, new: Path, old: Path) -> None:
    if current.exists():
        shutil.rmtree(old, ignore_errors=True)
        try:
            _move(current, old)
        except OSError:
            raise Failed(f"{current} is in use. Close Excel, and try again.") from None
    try:
        _move(new, current)
        _run(current, "-m", "addin", "install")
    except (Failed, OSError):
        if current.exists():
            _move(current, new)
        if old.exists():
            _move(old, current)
        raise


def _move(folder: Path, to: Path) -> None:
    """Windows moves no folder with an open file, and a virus scanner opens each new one."""
    for _ in range(_SECONDS_TO_MOVE):
        try:
            folder.rename(to)
            return
        except PermissionError:
            time.sleep(1)
    folder.rename(to)


def _run(environment: Path, *arguments: str | Path) -> None:
    # A crash on Windows has a status that reads as negative, so only 0 is success.
    if status := subprocess.call([environment / _PYTHON, "-I", *arguments]):
        step = " ".join(map(str, arguments))
        raise Failed(f'The step "python {step}" ended with status {status}.')


if __name__ == "__main__":
    sys.exit(main(Path.cwd(), Path(os.environ["LOCALAPPDATA"]) / "QR Solve"))
