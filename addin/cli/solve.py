"""The planning commands: from files to an outcome, and from there to a report and a file."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from addin.cli.arguments import amended, overrides
from addin.cli.shell import command_line
from addin.cli.terminal import progress_bar, say
from qrcore import progress
from qrcore.errors import Message, QRError
from workbook.cells import Grid
from workbook.files import read_file, stated_encoding
from workbook.outcome import Outcome
from workbook.reading import remedies
from workbook.reading.parsing.text import listed
from workbook.reading.settings.options import flag
from workbook.results import tables
from workbook.results.document import as_json
from workbook.results.report import report
from workbook.run import Source, refused, run
from workbook.writing.safely import check_destination, write_results
from workbook.writing.text import write_csv

_SUFFIXES = {"solve": "solved", "orders": "orders", "replay": "replay", "frontier": "frontier"}
_TABLES = {
    "solve": tables.policy_table,
    "orders": tables.orders_table,
    "replay": tables.replay_table,
    "frontier": tables.frontier_table,
}


def plan(options: Namespace) -> int:
    destination, outcome = _destination(options), Outcome(options.command)
    try:
        with progress_bar():
            source = _source(options, destination)
            outcome = run(options.command, **vars(source))
            if destination and outcome.succeeded:
                remarks = _write(destination, outcome, source)
            else:
                remarks = _way_on(options, outcome)
            if options.json:
                outcome.messages += [remark for remark in remarks if remark.level == "warning"]
            text = as_json(outcome) if options.json else report(outcome)
    except Exception as error:
        outcome = replace(refused(options.command, _explained(error)), account=outcome.account)
        text, remarks = as_json(outcome) if options.json else report(outcome), []
    if options.json:
        say(text)
    else:
        ending = "\n".join(remark.text for remark in remarks)
        say(f"{text}\n\n{ending}".rstrip(), sys.stdout if outcome.succeeded else sys.stderr)
    return 0 if outcome.succeeded else 1


def _destination(options: Namespace) -> Path | None:
    if options.out or options.json:
        return options.out
    return options.file.parent / f"{options.file.stem}-{_SUFFIXES[options.command]}.xlsx"


def _source(options: Namespace, destination: Path | None) -> Source:
    paths = [options.file, options.history, options.in_stock, options.open_orders, *options.join]
    inputs, given = [*filter(None, paths)], overrides(options)
    if options.out:
        check_destination(options.out, inputs)
    files, taken, encoding = [], set[str](), given.get("encoding")
    for path in paths:
        if path:
            progress.report(f"Reading {path.name}")
        grids = read_file(path, encoding) if path else []
        encoding = encoding or stated_encoding(grids)
        files.append([_named_apart(grid, path, taken) for grid in grids])
        if path is options.history:
            names = {old.name: new.name for old, new in zip(grids, files[-1], strict=True)}
            if given.get("history_sheet") in names:
                given["history_sheet"] = names[given["history_sheet"]]
    if destination and not options.out:  # only now, so that a missing input is reported as that
        check_destination(destination, inputs)
    grids, history, in_stock, open_orders, *joins = files
    return Source(
        grids, history, in_stock, open_orders, joins, given, options.sheet, dict(options.column)
    )


def _named_apart(grid: Grid, path: Path, taken: set[str]) -> Grid:
    """Two files may each have a Sheet1, and a message must say which it means."""
    name = grid.name
    while name in taken:
        name = f"{path.name} {name}"
    taken.add(name)
    return replace(grid, name=name)


def _write(destination: Path, outcome: Outcome, source: Source) -> list[Message]:
    """Write the file, and say what became of it and of any file that was there."""
    remarks = [Message("note", f"Wrote {destination}")]

    def write(file: BinaryIO) -> None:
        if destination.suffix.lower() == ".csv":
            if marked := write_csv(file, _TABLES[outcome.command](outcome)):
                text = (
                    f"The file has an apostrophe before {listed(marked, 3)}, or a spreadsheet "
                    "would run that as a formula. Take it off before you import the file."
                )
                remarks.append(Message("warning", text))
            return
        from workbook.writing.solved import write_solved

        if write_solved(file, outcome, source):
            text = "It also holds your input, as values without formulas, to edit and solve again."
            remarks.append(Message("note", text))

    if kept := write_results(destination, write):
        text = (
            f'The "{destination.name}" that was there had been edited, or was not written by '
            f'QR Solve. It is kept as "{kept.name}".'
        )
        remarks.append(Message("warning", text))
    return remarks


def _way_on(options: Namespace, outcome: Outcome) -> list[Message]:
    """One command to copy, with every flag that the errors ask for."""
    called = amended(options, [])
    found = [
        r for r in remedies(outcome.messages) if amended(options, [(r.key, r.value)]) != called
    ]
    if not found:
        return []
    examples = [
        f'{flag(each.key)} "{each.value}"' if "=" in each.value else flag(each.key)
        for each in found
        if each.is_example
    ]
    lead = "To go on, run the command below."
    if examples:
        which = "This is only an example" if len(examples) == 1 else "These are only examples"
        lead += f"\n{which}, so check or change before you order: {', '.join(examples)}."
    command = command_line(amended(options, [(each.key, each.value) for each in found]))
    return [Message("note", f"{lead}\n\n  {command}")]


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
