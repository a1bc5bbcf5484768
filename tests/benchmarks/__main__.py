"""python -m tests.benchmarks [SECTION ...]: measures every target, as ratios within one run."""

import argparse
import importlib
import os
import platform
import sys

import numpy
import scipy

from tests.benchmarks import measure

SECTIONS = (
    *("core", "peers", "files", "commands", "scaling", "forecast"),
    *("promises", "service", "vn2"),
)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; default all")
    parser.add_argument("--cpu", action="store_true", help="time the processor: for a busy machine")
    arguments = parser.parse_args()
    sections = arguments.sections or SECTIONS
    if arguments.cpu:
        measure.clock = measure.processor_time
    if unknown := set(sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(unknown)}")
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python "
        f"{platform.python_version()}, NumPy {numpy.__version__}, SciPy {scipy.__version__}"
    )
    missed = False
    for section in sections:
        print(f"\n{section}")
        for result in importlib.import_module(f"tests.benchmarks.{section}").run():
            print(f"  {result}", flush=True)
            missed |= result.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
