"""A user's folders of the tests' own, with QR Solve installed there by the double-click script.

These tests need Windows, an x64 Python, and a folder of wheels named by QRSOLVE_WHEELS. They run
only when asked for by name, as `.ci/wine` does.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
_MOST_SECONDS = 600


class User:
    def __init__(self, home):
        self.home, self.unpacked = home, home / "Downloads" / "QR Solve (1)"
        self.local, self.roaming = home / "AppData" / "Local", home / "AppData" / "Roaming"
        self.environment = self.local / "QR Solve" / "python"
        self.python = self.environment / "Scripts" / "python.exe"
        self.addin = self.roaming / "Microsoft" / "Excel" / "XLSTART" / "qrsolve.xlam"
        own_python = self.local / "Programs" / "Python" / "Python313"
        shutil.copytree(sys.base_prefix, own_python, ignore=shutil.ignore_patterns("site-packages"))
        for package in ("addin", "workbook", "qrcore"):
            shutil.copytree(ROOT / package, self.unpacked / package)
        for file in ("pyproject.toml", "README.md"):
            shutil.copy(ROOT / file, self.unpacked)
        shutil.copytree(os.environ["QRSOLVE_WHEELS"], self.unpacked / "wheels")

    def run(self, *command, folder=None):
        """The status, and all that was printed."""
        variables = {name: value for name, value in os.environ.items() if name != "PIP_FIND_LINKS"}
        variables |= {"LOCALAPPDATA": str(self.local), "APPDATA": str(self.roaming)}
        # A file, not a pipe: a process that lingers could keep a pipe open for ever.
        with (self.home / "printed.txt").open("w+", encoding="mbcs", errors="replace") as printed:
            status = subprocess.run(
                command,
                input=b"\r\n",
                stdout=printed,
                stderr=subprocess.STDOUT,
                cwd=folder or self.home,
                env=variables,
                timeout=_MOST_SECONDS,
            ).returncode
            printed.seek(0)
            return status, printed.read()

    def qrsolve(self, *arguments):
        return self.run(self.environment / "Scripts" / "qrsolve.exe", *arguments)

    def double_click(self):
        return self.run("cmd.exe", "/c", "install-windows.cmd", folder=self.unpacked / "addin")


@pytest.fixture(scope="session")
def user(tmp_path_factory):
    user = User(tmp_path_factory.mktemp("home") / "Zoë & Co")
    status, printed = user.double_click()
    assert status == 0, printed
    assert "Done." in printed
    return user
