"""What `qrsolve doctor` runs in Excel's Python: load what a button loads, and solve the example."""

import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from workbook.files import read_file
from workbook.run import run
from workbook.template import write_template

_KNOWN_COST = 1_536_069.39  # the optimum of Lee and Lee's example

if __name__ == "__main__":
    for launcher in sys.argv[1:]:
        import_module(f"addin.launch.{launcher}")
    with TemporaryDirectory() as folder:
        example = Path(folder) / "example.xlsx"
        write_template(example, example=True)
        outcome = run("solve", read_file(example))
    if outcome.plan is None:
        sys.exit(outcome.refusal)
    if abs(outcome.plan.total_cost - _KNOWN_COST) > 0.01:
        sys.exit(f"the example costs {outcome.plan.total_cost:,.2f}, not {_KNOWN_COST:,.2f}")
