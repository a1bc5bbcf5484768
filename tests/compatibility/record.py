"""Saves a solved workbook and its JSON for the current format: python -m tests.compatibility.record

Run it once when FORMAT_VERSION is raised. What an earlier format left here is never renewed.
"""

import json
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

from addin.cli import main
from workbook.cells import FORMAT_VERSION

FOLDER = Path(__file__).parent


def solved(*arguments):
    with redirect_stdout(StringIO()) as printed:
        main(["solve", *map(str, arguments), "--json"])
    return json.loads(printed.getvalue())


def record():
    workbook = FOLDER / f"format-{FORMAT_VERSION}.xlsx"
    if workbook.exists():
        raise SystemExit(f"{workbook.name} is recorded already, and must stay as it is.")
    with TemporaryDirectory() as folder:
        example = Path(folder) / "example.xlsx"
        main(["template", str(example), "--example"])
        answers = {
            "optimal": solved(example, "--out", workbook),
            "paper": solved(example, "--method", "paper"),
        }
    workbook.with_suffix(".json").write_text(json.dumps(answers, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    record()
