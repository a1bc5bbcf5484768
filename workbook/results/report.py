"""An outcome as the short report that the command line prints."""

import textwrap
from collections.abc import Sequence

from qrcore.plan import Plan, orders_of
from workbook.outcome import Outcome
from workbook.results.checks import tally
from workbook.results.compare import comparison_in_words
from workbook.results.frontier import frontier_columns, frontier_in_words
from workbook.results.grouping import grouped
from workbook.results.orders import (
    CHASE,
    EXCESS,
    LINES,
    NO_ORDER_LIST,
    SUPPLIERS,
    chase_columns,
    date_in_words,
    excess_columns,
    line_columns,
    orders_in_words,
    supplier_columns,
)
from workbook.results.parts import Column, filled, row_names, shown
from workbook.results.policy import main_columns
from workbook.results.replay import replay_in_words, replay_totals, speed_columns
from workbook.results.words import assumptions, plan_in_words

_WIDTH = 100
_MOST_ROWS = 10
_MOST_ORDER_LINES = 40
_IN_ORDER_LINES = (
    "Supplier", "Component", "Location", "Order now", "Order value", "Arrives", "Runs out", "Top-up"
)  # fmt: skip
_NOT_IN_REPLAY = ("Orders placed", "Promised by value")
_MOST_REMARKS = 10
_LONGEST_CELL = 28


def report(outcome: Outcome) -> str:
    parts = [_account(outcome)]
    if outcome.plan is not None:
        parts += (_orders if outcome.command == "orders" else _plan)(outcome, outcome.plan)
    if outcome.frontier is not None:
        columns = [c for c in frontier_columns(outcome.frontier) if c.heading != "Total cost"]
        parts += [_paragraphs(frontier_in_words(outcome.frontier)), _table(columns)]
    if outcome.replay is not None:
        parts.append(_paragraphs(replay_in_words(outcome.replay)))
        for columns in (replay_totals(outcome.replay), speed_columns(outcome.replay)):
            parts.append(_table([c for c in columns if c.heading not in _NOT_IN_REPLAY]))
    if outcome.messages:
        parts.append(_messages(outcome))
    return "\n\n".join(filter(None, parts))


def _account(outcome: Outcome) -> str:
    """First, so that a misread file is seen before any figure from it."""
    lines = outcome.account.lines if outcome.account else []
    width = max((len(label) for label, _ in lines), default=0) + 4
    listed = [
        textwrap.fill(
            _one_line(text), _WIDTH, initial_indent=f"  {label}".ljust(width),
            subsequent_indent=" " * width,
        )
        for label, text in lines
    ]  # fmt: skip
    return "\n".join(["How the input was read:", *listed]) if lines else ""


def _plan(outcome: Outcome, plan: Plan) -> list[str]:
    words = plan_in_words(outcome)
    if outcome.comparison is not None:
        words.append(comparison_in_words(plan, outcome.comparison))
    figures = [c for c in main_columns(plan)[1:] if c.heading not in ("Safety factor", "Note")]
    columns = [*filled(row_names(plan)), *figures]
    return [_paragraphs([f"Status: {outcome.status}", *words]), _table(columns, _MOST_ROWS)]


def _orders(outcome: Outcome, plan: Plan) -> list[str]:
    if (orders := orders_of(plan)) is None:
        return [NO_ORDER_LIST]
    lines = [c for c in line_columns(plan, orders) if c.heading in _IN_ORDER_LINES]
    tables = (
        (LINES, lines, _MOST_ORDER_LINES),
        (SUPPLIERS, supplier_columns(orders), _MOST_ORDER_LINES),
        (CHASE, chase_columns(plan, orders)[:-1], _MOST_ROWS),
        (EXCESS, excess_columns(plan, orders)[1:], _MOST_ROWS),
    )
    assert outcome.problem is not None
    words = [f"Status: {outcome.status}", *orders_in_words(orders)]
    words += [date_in_words(outcome.problem), assumptions(outcome)]
    return [
        _paragraphs(words),
        *(f"{title}:\n{_table(each, most)}" for title, each, most in tables if each[0].values),
    ]


def _paragraphs(texts: Sequence[str]) -> str:
    return "\n".join(textwrap.fill(text, _WIDTH, subsequent_indent="  ") for text in texts if text)


def _messages(outcome: Outcome) -> str:
    """Every error, and the first few of the others. A line each, so that they can be searched."""
    groups = grouped(outcome.messages)
    listed = sum(group.first.level == "error" for group in groups) + _MOST_REMARKS
    lines = [
        _one_line(": ".join(filter(None, [g.first.level.capitalize(), g.first.where, g.text])))
        for g in groups[:listed]
    ]
    if len(groups) > listed or len(groups) < len(outcome.messages):
        lines.append(
            f"{'Checks and --json list' if outcome.succeeded else '--json lists'} them all."
        )
    return "\n".join([*lines, tally(outcome)])


def _table(columns: Sequence[Column], most_rows: int | None = None) -> str:
    if not (columns := filled(columns)):
        return ""
    printed = []
    for column in columns:
        cells = [column.heading, *(_cell(v, column.format) for v in column.values[:most_rows])]
        width = max(map(len, cells))
        is_text = not any(isinstance(value, float) for value in column.values[:most_rows])
        printed.append([cell.ljust(width) if is_text else cell.rjust(width) for cell in cells])
    lines = ["  ".join(row).rstrip() for row in zip(*printed, strict=True)]
    if (left_out := len(columns[0].values) - len(lines) + 1) > 0:
        lines.append(f"... and {left_out:,} more")
    return "\n".join(lines)


def _cell(value: object, number_format: str) -> str:
    if isinstance(value, float):
        return shown(value, number_format)
    text = _one_line(str(value or ""))
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 3]}..."


def _one_line(text: str) -> str:
    return " ".join(text.split())
