"""Saves both examples, solved, with their JSON: python -m tests.compatibility.record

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
        _save(workbook, answers, indent=1)
        example, workbook = example.with_stem("stockroom"), stockroom_of(FORMAT_VERSION)
        main(["template", str(example), "--example", "stockroom"])
        _save(workbook, solved(example, "--out", workbook))


def stockroom_of(version):
    return FOLDER / f"format-{version}-stockroom.xlsx"


def _save(workbook, answers, indent=None):
    text = json.dumps(answers, indent=indent)
    workbook.with_suffix(".json").write_text(f"{text}\n", encoding="utf-8")


if __name__ == "__main__":
    record()
