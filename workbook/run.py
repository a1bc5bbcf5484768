"""The one path from cells to a plan, shared by the command line, the button and the formulas."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Literal, get_args

from numpy.typing import ArrayLike

from qrcore import progress
from qrcore.api import evaluate, prepare, solve_problem
from qrcore.errors import InfeasibleError, InputError, Level, Message, QRError
from qrcore.inputs.components import contents
from workbook.cells import FORMAT_VERSION, Cell, Grid, format_version
from workbook.outcome import Outcome
from workbook.reading import NotReadError, Reading, look_ahead, understand, way_on

Command = Literal["solve", "orders", "check", "replay", "frontier", "evaluate"]

_LEVELS = get_args(Level)
_NO_STOCK = (
    "There is no column On hand, and an order list needs today's stock. Add it, or join a table "
    "that has it. For order quantities and reorder points alone, use solve."
)


@dataclass(frozen=True)
class Source:
    """The files and flags of a run, named as `run` takes them."""

    grids: Sequence[Grid]
    history: Sequence[Grid] = ()
    in_stock: Sequence[Grid] = ()
    open_orders: Sequence[Grid] = ()
    joins: Sequence[Sequence[Grid]] = ()
    overrides: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)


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
    every_grid = [*grids, *history, *in_stock, *open_orders, *chain(*joins)]

    def attempt(
        overrides: Mapping[str, Cell], columns: Mapping[str, str], only_checks: bool
    ) -> Outcome:
        outcome = Outcome(command)
        try:
            _refuse_newer_formats(every_grid)
            progress.report("Reading")
            outcome.reading = understand(
                grids,
                overrides=overrides,
                sheet=sheet,
                history=history,
                in_stock=in_stock,
                open_orders=open_orders,
                joins=joins,
                columns=columns,
                settings=settings,
                active_sheet=active_sheet,
                in_excel=in_excel,
            )
            outcome.account = outcome.reading.account
            outcome.messages += outcome.reading.messages
            _carry_out(outcome, budgets, policy, only_checks)
        except InfeasibleError as refusal:
            outcome.status, outcome.least_budget = "infeasible", refusal.least_budget
            outcome.messages += refusal.messages
        except QRError as refusal:
            outcome.status = "invalid"
            if isinstance(refusal, NotReadError):
                outcome.account = refusal.account
            outcome.messages += refusal.messages
        outcome.messages += _strays(every_grid, outcome.reading)
        outcome.messages = _tidied(outcome)
        return outcome

    given = overrides or {}, columns or {}
    outcome = attempt(*given, only_checks=command == "check")
    if outcome.status == "invalid":
        outcome.messages = look_ahead(
            outcome.messages,
            *given,
            lambda more, mapped: attempt(more, mapped, only_checks=True).messages,
        )
    return outcome


def refused(command: Command, messages: Iterable[Message]) -> Outcome:
    """The outcome of a run that stopped before there were cells to read."""
    return Outcome(command, messages=[*messages])


def _carry_out(
    outcome: Outcome,
    budgets: Sequence[float] | None,
    policy: tuple[ArrayLike, ArrayLike] | None,
    only_checks: bool,
) -> None:
    reading, command = outcome.reading, outcome.command
    assert reading is not None
    if command == "replay" and not (outcome.errors or only_checks):
        from qrcore.analysis.replay import replay

        outcome.replay = replay(reading.components, reading.settings)
        outcome.status = outcome.replay.plan.status
        outcome.messages += outcome.replay.messages
        return
    if command == "orders" and "on_hand" not in contents(reading.components).columns:
        outcome.messages.append(Message("error", _NO_STOCK, "on_hand"))
    # Prepared even after an error in reading, so that one run reports every problem.
    problem = prepare(reading.components, reading.settings, for_evaluation=command == "evaluate")
    if outcome.errors:
        return
    outcome.problem = problem
    outcome.messages += problem.messages
    if only_checks:
        outcome.status = "valid"
        return
    progress.report("Solving")
    if command == "frontier":
        from qrcore.analysis.frontier import frontier

        outcome.frontier = frontier(problem, budgets)
        is_proved = all(point.status != "feasible" for point in outcome.frontier)
        outcome.status = "optimal" if is_proved else "feasible"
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


def _strays(grids: Sequence[Grid], reading: Reading | None) -> Iterator[Message]:
    """A warning for each sheet that was used, or might have been, without its far cells."""
    for grid in grids:
        if grid.left_out and (reading is None or grid.name in reading.input_sheets):
            first, *others = grid.left_out
            more = f", and so were {len(others)} more" if others else ""
            text = (
                f"This cell lies far from all the others and was left out{more}. Move it if it "
                "belongs to the table; otherwise delete it."
            )
            yield Message("warning", text, where=f"{grid.name}!{first}")


def _tidied(outcome: Outcome) -> list[Message]:
    """Each cause once, with its cell and its remedies, errors first."""
    located = map(outcome.reading.locate, outcome.messages) if outcome.reading else outcome.messages
    messages = way_on(dict.fromkeys(located), outcome.reading)
    return sorted(messages, key=lambda message: _LEVELS.index(message.level))
