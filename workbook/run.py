"""The one path from cells to a plan, shared by the command line, the button and the formulas."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Literal, get_args

from numpy.typing import ArrayLike

from qrcore import progress
from qrcore.api import evaluate, prepare, solve_problem
from qrcore.errors import InfeasibleError, InputError, Level, Message, QRError
from workbook.cells import FORMAT_VERSION, Cell, Grid, format_version
from workbook.outcome import Outcome
from workbook.reading import understand

Command = Literal["solve", "orders", "check", "replay", "frontier", "evaluate"]

_LEVELS = get_args(Level)


def run(
    command: Command,
    grids: Sequence[Grid],
    *,
    overrides: Mapping[str, Cell] | None = None,
    sheet: str | None = None,
    history: Sequence[Grid] = (),
    in_stock: Sequence[Grid] = (),
    open_orders: Sequence[Grid] = (),
    joins: Sequence[Sequence[Grid]] = (),
    columns: Mapping[str, str] | None = None,
    settings: Grid | None = None,
    active_sheet: str | None = None,
    in_excel: bool = False,
    budgets: Sequence[float] | None = None,
    policy: tuple[ArrayLike, ArrayLike] | None = None,
) -> Outcome:
    """Read the cells and carry out the command. Bad input gives an outcome, never an exception.

    `budgets` is for frontier. `policy` is for evaluate: the order quantities and reorder points,
    one of each for every component. The other options are the reader's; `joins` has a sequence of
    sheets for each file.
    """
    outcome = Outcome(command)
    try:
        _refuse_newer_formats([*grids, *history, *in_stock, *open_orders, *chain(*joins)])
        progress.report("Reading")
        outcome.reading = understand(
            grids,
            overrides=overrides or {},
            sheet=sheet,
            history=history,
            in_stock=in_stock,
            open_orders=open_orders,
            joins=joins,
            columns=columns or {},
            settings=settings,
            active_sheet=active_sheet,
            in_excel=in_excel,
        )
        outcome.messages += outcome.reading.messages
        _carry_out(outcome, budgets, policy)
    except InfeasibleError as refusal:
        outcome.status, outcome.least_budget = "infeasible", refusal.least_budget
        outcome.messages += refusal.messages
    except QRError as refusal:
        outcome.status = "invalid"
        outcome.messages += refusal.messages
    outcome.messages = _tidied(outcome)
    return outcome


def refused(command: Command, messages: Iterable[Message]) -> Outcome:
    """The outcome of a run that stopped before there were cells to read."""
    return Outcome(command, messages=[*messages])


def _carry_out(
    outcome: Outcome, budgets: Sequence[float] | None, policy: tuple[ArrayLike, ArrayLike] | None
) -> None:
    reading, command = outcome.reading, outcome.command
    assert reading is not None
    if command == "replay" and not outcome.errors:
        from qrcore.analysis.replay import replay

        outcome.replay = replay(reading.components, reading.settings)
        outcome.status = outcome.replay.plan.status
        outcome.messages += outcome.replay.messages
        return
    # Prepared even after an error in reading, so that one run reports every problem.
    problem = prepare(reading.components, reading.settings, for_evaluation=command == "evaluate")
    if outcome.errors:
        return
    outcome.problem = problem
    outcome.messages += problem.messages
    progress.report("Solving")
    if command == "frontier":
        from qrcore.analysis.frontier import frontier

        outcome.frontier = frontier(problem, budgets)
        is_proved = all(point.status != "feasible" for point in outcome.frontier)
        outcome.status = "optimal" if is_proved else "feasible"
    elif command == "check":
        outcome.status = "valid"
    else:
        plan = solve_problem(problem) if policy is None else evaluate(problem, *policy)
        outcome.plan, outcome.status = plan, plan.status
        outcome.messages += plan.messages


def _refuse_newer_formats(grids: Sequence[Grid]) -> None:
    for grid in grids:
        if (version := format_version(grid) or 0) > FORMAT_VERSION:
            text = (
                f"This workbook was made by a newer QR Solve (format {version}; this one reads up "
                f"to {FORMAT_VERSION}). Install the latest QR Solve and try again."
            )
            raise InputError([Message("error", text, where=grid.address(0, 0))])


def _tidied(outcome: Outcome) -> list[Message]:
    """Each message once, with its cell, errors first."""
    located = map(outcome.reading.locate, outcome.messages) if outcome.reading else outcome.messages
    return sorted(dict.fromkeys(located), key=lambda message: _LEVELS.index(message.level))
