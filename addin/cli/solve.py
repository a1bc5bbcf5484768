"""`qrsolve solve`, `replay` and `frontier`: from files to an outcome, and from there to a file."""

import sys
from argparse import Namespace
from pathlib import Path

from addin.cli.arguments import overrides
from addin.cli.terminal import progress_bar, say
from qrcore import progress
from qrcore.errors import Message, QRError
from workbook.cells import Grid
from workbook.files import read_file
from workbook.outcome import Outcome
from workbook.results import tables
from workbook.results.document import as_json
from workbook.results.report import report
from workbook.run import refused, run
from workbook.writing.safely import check_destination, replacing
from workbook.writing.source import Source
from workbook.writing.text import write_csv

_SUFFIXES = {"solve": "solved", "orders": "orders", "replay": "replay", "frontier": "frontier"}
_TABLES = {
    "solve": tables.policy_table,
    "orders": lambda outcome: tables.orders_table(outcome),
    "replay": tables.replay_table,
    "frontier": tables.frontier_table,
}


def plan(options: Namespace) -> int:
    destination = _destination(options)
    try:
        with progress_bar():
            outcome = _run_and_write(options, destination)
            text = as_json(outcome) if options.json else report(outcome)
    except Exception as error:
        outcome = refused(options.command, _explained(error))
        text = as_json(outcome) if options.json else report(outcome)
    say(text, sys.stdout if options.json or outcome.succeeded else sys.stderr)
    if destination and outcome.succeeded and not options.json:
        say(f"\nWrote {destination}")
        if not _is_csv(destination):
            say("It also holds your input, as values without formulas, to edit and solve again.")
    return 0 if outcome.succeeded else 1


def _destination(options: Namespace) -> Path | None:
    if options.out or options.json:
        return options.out
    return options.file.parent / f"{options.file.stem}-{_SUFFIXES[options.command]}.xlsx"


def _is_csv(path: Path) -> bool:
    return path.suffix.lower() == ".csv"


def _run_and_write(options: Namespace, destination: Path | None) -> Outcome:
    inputs = [options.file, *options.join]
    inputs += filter(None, [options.history, options.in_stock, options.open_orders])
    if options.out:
        check_destination(options.out, inputs)
    progress.report("Reading")
    given = overrides(options)

    def read(path: Path | None) -> list[Grid]:
        return read_file(path, given.get("encoding")) if path else []

    source = Source(
        grids=read(options.file),
        history=read(options.history),
        in_stock=read(options.in_stock),
        open_orders=read(options.open_orders),
        joins=[read(path) for path in options.join],
        overrides=given,
        sheet=options.sheet,
        columns=dict(options.column),
    )
    if destination and not options.out:  # only now, so that a missing input is reported as that
        check_destination(destination, inputs)
    outcome = run(options.command, **vars(source))
    if destination and outcome.succeeded:
        with replacing(destination) as file:
            if _is_csv(destination):
                write_csv(file, _TABLES[outcome.command](outcome))
            else:
                from workbook.writing.solved import write_solved

                write_solved(file, outcome, source)
    return outcome


def _explained(error: Exception) -> list[Message]:
    if isinstance(error, QRError):
        return error.messages
    if isinstance(error, MemoryError):
        return [Message("error", "There is not enough memory. Close other programs and try again.")]
    if sys.flags.dev_mode:
        raise error
    text = (
        f"QR Solve met a fault of its own ({type(error).__name__}: {error}). Please report it, "
        "with what the same command prints when PYTHONDEVMODE=1 is set."
    )
    return [Message("error", text)]
