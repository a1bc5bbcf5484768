"""The arguments of the `qrsolve` command. Each setting's flag comes from its declaration."""

import argparse
import os
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from pathlib import Path

from addin.cli.terminal import say
from qrcore.inputs.schema import SETTINGS
from workbook.reading.settings.options import OPTIONS, flag

PLANNING_COMMANDS = {
    "solve": "Find the cheapest order quantities and reorder points.",
    "orders": "List what to order today, from the stock on hand.",
    "replay": "Show the service promised and the service delivered on the history.",
    "frontier": "Show cost and service across budgets.",
}
# --sheet and --column have forms of their own.
FLAGS = SETTINGS | {key: field for key, field in OPTIONS.items() if key not in ("sheet", "column")}

# What the help shows for a value, by the setting's key or else its kind.
_PLACEHOLDERS = {
    "keep_rows": '"THEIRS=VALUE, VALUE"',
    "number": "N",
    "text": "NAME",
    "date": "DATE",
}
_PATHS_AND_NAMES = ("out", "sheet", "history", "in_stock", "open_orders", "join")
# For the flags that may repeat: what a value is about.
_SUBJECTS: dict[str, Callable[[str], str]] = {
    "join": str,
    "column": lambda value: value.rpartition("=")[0],
    "keep_rows": lambda value: value.partition("=")[0],
}
_EXAMPLES = ("paper", "stockroom")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    words = [*arguments]
    # In `template --example FILE` the word after the flag is no example's name.
    for at, (word, after) in enumerate(pairwise(words)):
        if word == "--example" and after.lower().endswith(".xlsx"):
            words[at] = "--example=paper"
    return parser().parse_args(words)


def overrides(options: argparse.Namespace) -> dict[str, str]:
    """The settings given as flags, by key. A repeated one has a line for each value."""
    given = {key: value for key in FLAGS if (value := getattr(options, key)) is not None}
    return {
        key: value if isinstance(value, str) else "\n".join(value) for key, value in given.items()
    }


def amended(options: argparse.Namespace, additions: Iterable[tuple[str, str]]) -> list[str]:
    """The arguments of this call, with more flags by key. Each replaces one for the same thing."""
    given = [(key, getattr(options, key)) for key in (*_PATHS_AND_NAMES, *FLAGS)]
    given += [("column", f"{theirs}={ours}") for theirs, ours in options.column]
    flags: dict[object, tuple[str, str]] = {}
    for key, values in (*given, *additions):
        for value in values if isinstance(values, list) else [values] * (values is not None):
            subject = _SUBJECTS[key](str(value)).strip().casefold() if key in _SUBJECTS else ""
            flags[key, subject] = flag(key), " ".join(str(value).splitlines())
    file = str(options.file)
    words = [options.command, f".{os.sep}{file}" if file.startswith("-") else file]
    for name, value in flags.values():
        words += [f"{name}={value}"] if value.startswith("-") else [name, value]
    return words + ["--json"] * options.json


def parser() -> argparse.ArgumentParser:
    whole = argparse.ArgumentParser(
        prog="qrsolve",
        description="Order quantities and reorder points at least cost, under one budget.",
        epilog="To start: qrsolve template example.xlsx --example stockroom, then qrsolve orders "
        "example.xlsx",
        allow_abbrev=False,
    )
    whole.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = whole.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str, usage: str | None = None) -> argparse.ArgumentParser:
        # No abbreviations: one that works today would stop working when a flag is added.
        return commands.add_parser(
            name, help=text, description=text, usage=usage, allow_abbrev=False
        )

    for name, text in PLANNING_COMMANDS.items():
        _add_planning_arguments(command(name, text, "%(prog)s FILE [options] [settings]"))
    template = command("template", "Write a workbook to fill in. Nothing is overwritten.")
    template.add_argument("file", type=_template_path, metavar="FILE", help="a new .xlsx file")
    template.add_argument(
        "--example",
        nargs="?",
        const="paper",
        choices=_EXAMPLES,
        help="fill in the paper's example, or a stock room with a history and suppliers",
    )
    install = command("install", "Build the Excel add-in and install it.")
    install.add_argument("--to", type=Path, metavar="FOLDER", help="only put the add-in there")
    command("uninstall", "Remove the add-in from Excel.")
    command("doctor", "Check the installation, and say how to mend it.")
    return whole


def _add_planning_arguments(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", type=Path, metavar="FILE", help="a workbook or a CSV file; it is never changed")
    add(
        "--out",
        type=_results_path,
        metavar="FILE",
        help="the .xlsx to write, or a .csv for the main table (default: a workbook beside FILE)",
    )
    add("--json", action="store_true", help="print only JSON, and write a file only with --out")
    add("--sheet", metavar="NAME", help="the sheet that holds the components")
    add("--history", type=Path, metavar="FILE", help="a file with the demand history")
    add("--in-stock", type=Path, metavar="FILE",
        help="shaped like the history: whether each item was in stock then")  # fmt: skip
    add("--open-orders", type=Path, metavar="FILE", help="Component, Quantity and Due date")
    add("--join", type=Path, action="append", default=[], metavar="FILE",
        help="a table by component or by supplier, with more columns; may repeat")  # fmt: skip
    add("--column", type=_mapping, action="append", default=[], metavar='"THEIRS=OURS"',
        help='take their heading for ours, as in "Ek-Preis=Unit price"; may repeat')  # fmt: skip
    settings = command.add_argument_group("settings", "These beat the settings in the file.")
    for key, setting in FLAGS.items():
        choices = "|".join(setting.choices or ("yes", "no"))
        settings.add_argument(
            flag(key),
            action="append" if key == "keep_rows" else "store",
            metavar=_PLACEHOLDERS.get(key) or _PLACEHOLDERS.get(setting.kind, choices),
            help=f"{setting.help} Default: {setting.if_blank}.".replace("%", "%%"),
            **({"nargs": "?", "const": "yes"} if setting.kind == "switch" else {}),  # type: ignore[arg-type]
        )


def _results_path(text: str) -> Path:
    if Path(text).suffix.lower() not in (".xlsx", ".csv"):
        raise argparse.ArgumentTypeError(f'"{text}" must end in .xlsx or .csv')
    return Path(text)


def _template_path(text: str) -> Path:
    if Path(text).suffix.lower() != ".xlsx":
        raise argparse.ArgumentTypeError(f'"{text}" must end in .xlsx')
    return Path(text)


def _mapping(text: str) -> tuple[str, str]:
    theirs, _, ours = text.rpartition("=")
    if not theirs.strip() or not ours.strip():
        raise argparse.ArgumentTypeError(f'"{text}" must look like "Their heading=Our heading"')
    return theirs.strip(), ours.strip()


class _Version(argparse.Action):
    """Looks the version up only when asked: that takes longer than solving a small file."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        say(f"qrsolve {version('qrsolve')}")
        parser.exit()
