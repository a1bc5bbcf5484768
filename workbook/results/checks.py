"""The Checks sheet: every message, how the input was read, and the settings used."""

from collections.abc import Sequence
from typing import get_args

from qrcore.errors import Level, Message, counted
from qrcore.inputs.schema import SETTINGS
from workbook.outcome import Outcome
from workbook.reading import Reading, cells_to_fill
from workbook.results.grouping import grouped, sheet_and_cell
from workbook.results.layout import TEXT, Area, Block, Link, Sheet
from workbook.results.parts import BELOW_TOP, section, switch_in_words, top

_WIDTHS = (24, 26, 92)
_MESSAGE_HEADINGS = ("Where", "Level", "What, and how to mend it")
_MOST_GROUPS = 100
_MOST_MESSAGES = 1_000_000  # what a sheet can hold, with room for the tables above


def checks_sheet(outcome: Outcome) -> Sheet:
    messages, reading = outcome.messages, outcome.reading
    groups = grouped(messages)[:_MOST_GROUPS]
    blocks = top("Checks", tally(outcome))
    rows = [_row(group.first, group.text) for group in groups] or [["", "", "Nothing to report."]]
    blocks += _listing(BELOW_TOP, "Messages", _MESSAGE_HEADINGS, rows)
    places = [sheet_and_cell(group.first.where) for group in groups]
    links = [Link(BELOW_TOP + 2 + at, 0, *place) for at, place in enumerate(places) if place]
    if links:
        body = blocks.pop()
        blocks += [
            Block(body.top, 0, [row[:1] for row in rows], "link", [TEXT]),
            Block(body.top, 1, [row[1:] for row in rows], "listed", [TEXT] * 2),
        ]
    if steps := cells_to_fill(messages):
        blocks += _pairs(
            _end(blocks), "To go on", [(f"Step {n}", s) for n, s in enumerate(steps, 1)]
        )
    if outcome.account and outcome.account.lines:
        blocks += _pairs(_end(blocks), "How your input was read", outcome.account.lines)
    if reading is not None:
        headings = ["Where", "Your heading", "Taken as"]
        blocks += _listing(_end(blocks), "Columns", headings, _column_rows(reading))
        headings = ["Setting", "Value", "Meaning"]
        blocks += _listing(_end(blocks), "Settings used", headings, _setting_rows(reading))
    filtered = None
    if len(groups) < len(messages):
        rows = [_row(message, message.text) for message in messages[:_MOST_MESSAGES]]
        filtered = Area(_end(blocks) + 1, 0, len(rows) + 1, 3)
        blocks += _listing(_end(blocks), "Every message, one by one", _MESSAGE_HEADINGS, rows)
    return Sheet("Checks", blocks, _WIDTHS, filter=filtered, links=links)


def tally(outcome: Outcome) -> str:
    counts = [counted(outcome.count(level), level) for level in get_args(Level)]
    verdict = {
        "invalid": "Nothing was solved. Mend the errors and try again.",
        "infeasible": "No plan fits the limits.",
        "valid": "The input was understood, and is ready to solve.",
    }.get(outcome.status, "")
    return f"{', '.join(counts)}. {verdict}".strip()


def _row(message: Message, text: str) -> list[str]:
    return [message.where or "", message.level, text]


def _listing(
    row: int, title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]
) -> list[Block]:
    blocks = [section(row, title), Block(row + 1, 0, [headings], "heading left")]
    return [*blocks, Block(row + 2, 0, rows, "listed", [TEXT] * 3)] if rows else blocks


def _pairs(row: int, title: str, pairs: Sequence[tuple[str, str]]) -> list[Block]:
    """A label, and its text in the wide column."""
    rows = [[label, None, text] for label, text in pairs]
    return [section(row, title), Block(row + 1, 0, rows, "listed", [TEXT] * 3)]


def _end(blocks: list[Block]) -> int:
    return blocks[-1].top + len(blocks[-1].rows)


def _column_rows(reading: Reading) -> list[list[str]]:
    rows = []
    for use in reading.columns:
        taken = f"{use.taken_as} ({use.unit})" if use.taken_as and use.unit else use.taken_as
        remark = f". {use.remark[:1].upper()}{use.remark[1:]}" if use.remark else ""
        rows.append([use.where, use.heading, f"{taken or 'Ignored'}{remark}"])
    return rows


def _setting_rows(reading: Reading) -> list[list[str]]:
    rows = []
    for key, field in SETTINGS.items():
        if (value := switch_in_words(getattr(reading.settings, key))) is not None:
            text = f"{value:,.15g}" if isinstance(value, float) else str(value)
            rows.append([field.heading, text, field.help])
    return rows
