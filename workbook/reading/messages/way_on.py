"""What ends a refusal: one message for each cause, and the settings that would get past them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from qrcore.errors import Message
from workbook.cells import Cell
from workbook.reading.messages.cures import UNIT_EXAMPLES, Curable, Remedy
from workbook.reading.parsing.text import listed, quoted
from workbook.reading.result import Reading
from workbook.reading.settings.options import FIELDS

# For each figure that may be missing, the setting that supplies it.
_SUPPLIED_BY = UNIT_EXAMPLES | {
    "unit_price": Remedy("unit_price", "10", is_example=True),
    "order_cost": Remedy("order_cost", "20", is_example=True),
    "holding_cost": Remedy("holding_rate", "20%", is_example=True),
    "shortage_cost": Remedy("fill_rate_target", "95%", is_example=True),
    "lead_time": Remedy("lead_time", "14 days", is_example=True),
    "demand_sd": Remedy("demand_variability", "0.5", is_example=True),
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
# One value for all cannot stand in for the rows that lack these.
_EACH_ITS_OWN = ("unit_price", "annual_demand", "on_hand")
_FILES = {
    "annual_demand": Remedy("history", "history.csv", is_example=True),
    "on_hand": Remedy("join", "stock.csv", is_example=True),
}
_SHEETS = {
    "history": "Add a sheet named Demand history, or a column Annual demand.",
    "join": "Add a column On hand, or a sheet named Stock with Component and On hand.",
}
_MOST_TRIALS = 4
_REPEATABLE = ("column", "keep_rows")


def way_on(messages: Iterable[Message], reading: Reading | None) -> list[Message]:
    """The messages without the errors that only follow from others, and with their remedies."""
    messages = [*messages]
    if reading is None or all(message.level != "error" for message in messages):
        return messages
    own = {(message.text, message.field) for message in reading.messages}
    causes = [m for m in messages if m.level == "error" and (m.text, m.field) in own]
    missing = [m for m in messages if _is_missing(m) and (m.text, m.field) not in own]
    explained = {_figure(m.field) for m in causes} | {_figure(r.key) for r in remedies(causes)}
    # An error that names no column is about the table or its history, and may hide any demand.
    if explained & {None, "annual_demand"}:
        explained |= {*_OF_DEMAND}
    if any(
        _figure(message.field) == "annual_demand" and message.row is None for message in missing
    ):
        explained.add("demand_sd")  # a history would give both
    followers = {id(message) for message in missing if _figure(message.field) in explained}
    messages, missing = (
        [message for message in each if id(message) not in followers]
        for each in (messages, missing)
    )
    return _once_each(_with_skipping(_with_remedies(messages, missing, reading), reading))


def _once_each(messages: Iterable[Message]) -> list[Message]:
    """One bad cell may serve a component in many locations."""
    found: dict[object, Message] = {}
    for message in messages:
        is_cell = message.level == "error" and message.row is not None
        found.setdefault((message.where, message.text) if is_cell else id(message), message)
    return [*found.values()]


def look_ahead(
    messages: Sequence[Message],
    overrides: Mapping[str, Cell],
    columns: Mapping[str, str],
    check: Callable[[Mapping[str, Cell], Mapping[str, str]], Sequence[Message]],
) -> list[Message]:
    """Adds the errors that the next runs would meet, so that one command gets past them all.

    `check` gives the messages of a run with other overrides and columns.
    """
    errors = [message for message in messages if message.level == "error"]
    others = [message for message in messages if message.level != "error"]
    tried: list[Remedy] = []
    for _ in range(_MOST_TRIALS):
        advised = [r for r in remedies(errors) if r.key in FIELDS]
        if advised == tried:
            break
        tried, known = advised, {*map(_subject, remedies(errors))}
        for message in check(*_applied(advised, overrides, columns)):
            if not known.issuperset(map(_subject, remedies([message]))):
                errors.append(replace(message, row=None))
    return [*errors, *others]


def _applied(
    advised: Iterable[Remedy], overrides: Mapping[str, Cell], columns: Mapping[str, str]
) -> tuple[dict[str, Cell], dict[str, str]]:
    overrides, columns = {**overrides}, {**columns}
    for remedy in advised:
        if remedy.key == "column":
            theirs, _, ours = remedy.value.rpartition("=")
            columns[theirs] = ours
        elif remedy.key == "keep_rows":
            overrides[remedy.key] = f"{overrides.get(remedy.key) or ''}\n{remedy.value}"
        else:
            overrides[remedy.key] = remedy.value
    return overrides, columns


def _subject(remedy: Remedy) -> tuple[str, str]:
    """What a remedy sets. Each heading has its own mapping and its own rows to keep."""
    return remedy.key, remedy.value.partition("=")[0] if remedy.key in _REPEATABLE else ""


def remedies(messages: Iterable[Message]) -> list[Remedy]:
    """The settings that get past the errors, each once."""
    found: dict[object, Remedy] = {}
    for message in messages:
        if isinstance(message, Curable) and message.level == "error":
            for remedy in message.remedies:
                found.setdefault(_subject(remedy), remedy)
    return [*found.values()]


def cells_to_fill(messages: Iterable[Message]) -> list[str]:
    """The remedies as steps to take in a workbook."""
    return [*map(_step, remedies(messages))]


def _step(remedy: Remedy) -> str:
    if remedy.key in _SHEETS:
        return _SHEETS[remedy.key]
    if remedy.key == "column":
        theirs, _, ours = remedy.value.rpartition("=")
        if theirs.startswith("sheet "):
            return f'On the Settings sheet, write "Column" and beside it {remedy.value}.'
        doubt = ", if that is what it is" * remedy.is_example
        return f"On the Columns sheet, choose {quoted(ours)} beside {quoted(theirs)}{doubt}."
    heading = FIELDS[remedy.key].heading
    value = f"your own value, such as {remedy.value}" if remedy.is_example else remedy.value
    if remedy.where:
        return f"In {remedy.where}, enter the {heading}: {value}."
    return f"On a sheet named Settings, write {quoted(heading)} and beside it {value}."


def _figure(key: str | None) -> str | None:
    return _MAKES.get(key or "", key)


def _is_missing(message: Message) -> bool:
    """Whether the core lacks a column, a unit of time or a row's figure."""
    if message.level != "error" or _figure(message.field) not in (*_SUPPLIED_BY, *_FILES):
        return False
    signs = ("There is no column", " is blank.", " is not stated.")
    return message.field != "history" and any(sign in message.text for sign in signs)


def _hints(figure: str | None, messages: Iterable[Message]) -> list[Curable]:
    """The warnings of ignored columns that may hold this figure."""
    return [
        message
        for message in messages
        if isinstance(message, Curable) and message.level != "error" and message.remedies
        if _figure(message.field) == figure
    ]


def _with_remedies(
    messages: Sequence[Message], missing: Sequence[Message], reading: Reading
) -> list[Message]:
    """The first error about each figure gets the remedy, and takes in any hint at its column."""
    cured: dict[int, Message | None] = {}
    for figure, message in {_figure(each.field) or "": each for each in missing[::-1]}.items():
        text, is_column = message.text, message.row is None
        if is_column and (hints := _hints(figure, messages)):
            found = [replace(hints[0].remedies[0], is_example=True)]
            names = listed(hint.remedies[0].value.rpartition("=")[0] for hint in hints)
            text += f" It may be {names if len(hints) == 1 else f'one of {names}'}."
            cured |= dict.fromkeys(map(id, hints))
        elif is_column and (offer := reading.account.offers.get(figure)):
            text, found = f"{text} {offer.text}", [offer.remedy]
        else:
            found = _supplying(figure, is_column, reading)
        cured[id(message)] = _cured(replace(message, text=text), found)
    return [each for message in messages if (each := cured.get(id(message), message))]


def _cured(message: Message, found: Sequence[Remedy]) -> Curable:
    return Curable("error", message.text, message.field, message.row, message.where, (*found,))


def _supplying(figure: str, is_column: bool, reading: Reading) -> list[Remedy]:
    if figure in _EACH_ITS_OWN and not is_column:
        return []
    if figure in _FILES:
        return [_FILES[figure]]
    remedy = _SUPPLIED_BY[figure]
    return [replace(remedy, where=reading.account.cells.get(remedy.key))]


def _with_skipping(messages: list[Message], reading: Reading) -> list[Message]:
    """Where some rows are wrong in ways that no setting mends, the others can be planned."""
    supplied = {_figure(remedy.key) for remedy in remedies(messages)}
    wrong = [
        at
        for at, message in enumerate(messages)
        if message.level == "error" and message.row is not None
        if not (_is_missing(message) and _figure(message.field) in supplied)
        if " twice" not in message.text  # the row that is left would hold only part of the demand
    ]
    rows = {messages[at].row for at in wrong}
    if 0 < len(rows) < len(reading.components) and not reading.settings.skip_bad_rows:
        skip = Remedy("skip_bad_rows", "yes", where=reading.account.cells.get("skip_bad_rows"))
        messages[wrong[0]] = _cured(messages[wrong[0]], [skip])
    return messages
