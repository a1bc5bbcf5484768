"""What ends a refusal: one message for each cause, and the settings that would get past them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from qrcore.errors import Message, counted
from qrcore.inputs.components import contents
from workbook.reading.messages.cures import Curable, Remedy, remap
from workbook.reading.parsing.text import listed, quoted
from workbook.reading.result import Reading
from workbook.reading.settings.options import FIELDS

# For each figure that may be missing, the setting that supplies it and an example of its value.
_SUPPLIED_BY = {
    "unit_price": ("unit_price", "10"),
    "order_cost": ("order_cost", "20"),
    "holding_cost": ("holding_rate", "20%"),
    "shortage_cost": ("fill_rate_target", "95%"),
    "lead_time": ("lead_time", "14 days"),
    "demand_sd": ("demand_variability", "0.5"),
    "lead_time_unit": ("lead_time_unit", "days"),
    "period": ("period", "months"),
}
# The figure that each column or setting goes to make.
_MAKES = {
    "holding_rate": "holding_cost",
    "fill_rate_target": "shortage_cost",
    "cycle_service_target": "shortage_cost",
    "overall_fill_rate": "shortage_cost",
    "demand": "annual_demand",
    "history": "annual_demand",
    "lead_time_demand": "lead_time",
    "lead_time_demand_sd": "demand_sd",
    "demand_variability": "demand_sd",
}
_OF_DEMAND = ("annual_demand", "demand_sd", "period")
_FROM_EXPORTS = ("unit_price", "annual_demand")
_REPEATABLE = ("column", "keep_rows")
_MOST_TWICE = 3


def way_on(messages: Iterable[Message], reading: Reading | None) -> list[Message]:
    """The messages without the errors that only follow from others, and with their remedies."""
    messages = [*messages]
    if reading is None or all(message.level != "error" for message in messages):
        return messages
    own = {(message.text, message.field) for message in reading.messages}
    causes = [m for m in messages if m.level == "error" and (m.text, m.field) in own]
    explained = {_figure(cause.field) for cause in causes}
    explained |= {_figure(remedy.key) for remedy in remedies(causes)}
    # An error that names no column is about the table or its history, and may hide any demand.
    if explained & {None, "annual_demand"}:
        explained |= {*_OF_DEMAND}
    lacks_demand = any(_figure(m.field) == "annual_demand" for m in messages if _lacks_column(m))
    if lacks_demand and not (reading.account.spare or _hints(messages, "annual_demand")):
        explained.add("demand_sd")  # the history that is asked for gives both
    kept = [
        message
        for message in _one_for_repeats(messages, reading, None in explained)
        if (message.text, message.field) in own
        or not (_is_missing(message) and _figure(message.field) in explained)
    ]
    missing = [m for m in kept if (m.text, m.field) not in own and _is_missing(m)]
    if "demand_sd" not in explained | {_figure(m.field) for m in missing}:
        missing += (hidden := _hidden_spread(missing, reading))
        kept += hidden
    return _with_skipping(_with_remedies(kept, missing, reading), reading)


def remedies(messages: Iterable[Message]) -> list[Remedy]:
    """The settings that get past the errors, each once."""
    found: dict[object, Remedy] = {}
    for message in messages:
        if isinstance(message, Curable) and message.level == "error":
            for remedy in message.remedies:
                found.setdefault((remedy.key, remedy.key in _REPEATABLE and remedy.value), remedy)
    return [*found.values()]


def cells_to_fill(messages: Iterable[Message]) -> list[str]:
    """The remedies as steps to take in a workbook."""
    return [*map(_step, remedies(messages))]


def _step(remedy: Remedy) -> str:
    if remedy.key == "history":
        return "Add a sheet named Demand history, or a column Annual demand."
    if remedy.key == "column":
        theirs, _, ours = remedy.value.rpartition("=")
        column = "the right column" if theirs == "Your heading" else quoted(theirs)
        return f"On the Columns sheet, choose {quoted(ours)} beside {column}."
    heading = FIELDS[remedy.key].heading
    value = f"your own value, such as {remedy.value}" if remedy.is_example else remedy.value
    if remedy.where:
        return f"In {remedy.where}, enter the {heading}: {value}."
    return f"On a sheet named Settings, write {quoted(heading)} and beside it {value}."


def _figure(key: str | None) -> str | None:
    return _MAKES.get(key or "", key)


def _is_missing(message: Message) -> bool:
    """Whether the core lacks a column, a unit of time or a row's figure."""
    figure = _figure(message.field)
    if message.level != "error" or figure not in (*_SUPPLIED_BY, "annual_demand"):
        return False
    signs = ("There is no column", " is blank.", " is not stated.")
    return message.field != "history" and any(sign in message.text for sign in signs)


def _lacks_column(message: Message) -> bool:
    return message.row is None and _is_missing(message)


def _one_for_repeats(
    messages: list[Message], reading: Reading, is_explained: bool
) -> list[Message]:
    """Many names listed twice have one cause: a column that tells their rows apart went unread."""
    twice = [m for m in messages if m.level == "error" and " is listed twice" in m.text]
    if len(twice) <= _MOST_TWICE:
        return messages
    repeats = set(twice)
    others = [message for message in messages if message not in repeats]
    if is_explained:
        return others
    every = contents(reading.components).columns["component"]
    names = dict.fromkeys(every[message.row] for message in twice)
    text = (
        f"The same name is listed twice or more for {counted(len(names))}: {listed(names)}. If "
        "the rows are for different places, name the column that is the Location. If they are "
        "a history, name its Date and Quantity. Otherwise merge them."
    )
    hints = _hints(messages, "location")
    found = tuple(remedy for hint in hints[:1] for remedy in hint.remedies)
    one = Curable("error", text, "component", None, twice[0].where, found)
    return [one, *(message for message in others if message not in hints)]


def _hidden_spread(missing: Sequence[Message], reading: Reading) -> list[Message]:
    """The core asks for an SD only once it has a lead time, which would cost a further run."""
    given, settings = contents(reading.components), reading.settings
    if (
        not any(message.field == "lead_time" and message.row is None for message in missing)
        or given.history is not None
        or given.columns.keys().isdisjoint(("demand", "annual_demand"))
        or not given.columns.keys().isdisjoint(("demand_sd", "lead_time_demand_sd", "distribution"))
        or settings.demand_variability is not None
        or settings.distribution == "poisson"
    ):
        return []
    text = "There is no column Demand SD. Enter it, or give a history, or set Demand variability."
    return [reading.locate(Message("error", text, "demand_sd"))]


def _hints(messages: Iterable[Message], figure: str | None) -> list[Curable]:
    """The remarks on ignored columns that may hold this figure."""
    return [
        message
        for message in messages
        if isinstance(message, Curable) and message.level != "error" and message.remedies
        if _figure(message.field) == figure
    ]


def _with_remedies(
    messages: list[Message], missing: Sequence[Message], reading: Reading
) -> list[Message]:
    cured: dict[int, Message | None] = {}
    done = set()
    for message in missing:
        figure, is_column = _figure(message.field), message.row is None
        if figure in done:
            continue
        done.add(figure)
        text, hints = message.text, _hints(messages, figure) if is_column else []
        if hints:
            found = tuple(replace(r, is_example=len(hints) > 1) for r in hints[0].remedies)
            names = listed(hint.remedies[0].value.rpartition("=")[0] for hint in hints)
            text = f"{text} It may be {names if len(hints) == 1 else f'one of {names}'}."
            cured |= dict.fromkeys(map(id, hints))
        else:
            found = _supplying(figure or "", is_column, reading)
            if is_column and reading.account.spare and figure in _FROM_EXPORTS:
                spare = listed(reading.account.spare, 8)
                text = f"{text} If it is among the unused columns ({spare}), map that one to it."
        cured[id(message)] = Curable(
            "error", text, message.field, message.row, message.where, found
        )
    return [each for message in messages if (each := cured.get(id(message), message))]


def _supplying(figure: str, is_column: bool, reading: Reading) -> tuple[Remedy, ...]:
    """One price or one demand for all the rows that lack their own would be no plan for them."""
    if figure in _FROM_EXPORTS and not is_column:
        return ()
    if figure == "annual_demand":
        if reading.account.spare:
            return (remap("Your heading", "Annual demand", is_example=True),)
        return (Remedy("history", "history.csv", is_example=True),)
    key, example = _SUPPLIED_BY[figure]
    return (Remedy(key, example, True, reading.account.cells.get(key)),)


def _with_skipping(messages: list[Message], reading: Reading) -> list[Message]:
    """Where a few rows are wrong in ways that no setting mends, the others can be planned."""
    supplied = {_figure(remedy.key) for remedy in remedies(messages)}
    wrong = [
        at
        for at, message in enumerate(messages)
        if message.level == "error" and message.row is not None
        if not (_is_missing(message) and _figure(message.field) in supplied)
        if " twice" not in message.text  # the row that is left would hold only part of the demand
    ]
    rows = {messages[at].row for at in wrong}
    if wrong and 2 * len(rows) <= len(reading.components) and not reading.settings.skip_bad_rows:
        first = messages[wrong[0]]
        skip = Remedy("skip_bad_rows", "yes", where=reading.account.cells.get("skip_bad_rows"))
        messages[wrong[0]] = Curable(
            "error", first.text, first.field, first.row, first.where, (skip,)
        )
    return messages
