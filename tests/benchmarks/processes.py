"""Python and the command line as processes of their own."""

import json
import os
import subprocess
import sys
from functools import partial

_WITH_PEAK_MEMORY = """
import sys
from addin.cli import main
assert main(sys.argv[1:]) == 0
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def python(folder, *arguments):
    # An installed package has its bytecode cached, so the checkout gets a cache too.
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command = [sys.executable, *map(str, arguments)]
    return partial(subprocess.run, command, check=True, capture_output=True, env=environment)


def qrsolve(folder, command, *arguments, start=("-m", "addin")):
    """Work that writes solved.xlsx afresh in the folder."""
    out = folder / "solved.xlsx"
    process = python(folder, *start, command, *arguments, "--out", out)

    def work():
        out.unlink(missing_ok=True)
        return process()

    return work


def peak_kilobytes(folder, command, *arguments):
    """Of the whole process. It needs Linux."""
    printed = qrsolve(folder, command, *arguments, start=("-c", _WITH_PEAK_MEMORY))().stdout
    return int(printed.split()[-1])


def halfway_budget(folder, *arguments):
    """Between the least budget and the one that no longer binds."""
    free = json.loads(python(folder, "-m", "addin", "solve", *arguments, "--json")().stdout)
    return (free["least_budget"] + free["budget_used"]) / 2
