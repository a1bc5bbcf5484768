"""What ends a refusal: one message for each cause, and the settings that would get past them."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from qrcore.errors import Message
from qrcore.inputs.components import contents
from workbook.reading.columns.match_headings import meaning
from workbook.reading.messages.cures import UNIT_EXAMPLES, Curable, Remedy, remap
from workbook.reading.parsing.text import listed, quoted, word_set, words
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
_SELDOM_EXPORTED = ("order_cost", "holding_cost", "shortage_cost")
# One value for all cannot stand in for these. With any of the words, a column is something else.
_NEITHER = word_set(
    "id no nr number code weight grams kg height width length depth rank year date line % "
    "stock inventory level days time tax discount margin"
)
_EACH_ITS_OWN = {
    "unit_price": _NEITHER | word_set("qty quantity units sold selling sales retail list total"),
    "annual_demand": _NEITHER | word_set("price cost value amount revenue rate reserved committed"),
}
_ANY_HEADING = "Their heading"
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
    lacking = {_figure(message.field) for message in missing if message.row is None}
    if "annual_demand" in lacking and not _may_be_mapped("annual_demand", messages, reading):
        explained.add("demand_sd")  # the history that is asked for gives both
    followers = {id(message) for message in missing if _figure(message.field) in explained}
    hidden = [] if "demand_sd" in explained | lacking else _hidden_spread(lacking, reading)
    messages, missing = (
        [message for message in (*each, *hidden) if id(message) not in followers]
        for each in (messages, missing)
    )
    return _with_skipping(_with_remedies(messages, missing, reading), reading)


def with_costs(refusal: Message, given: Collection[str | None]) -> Message:
    """A refusal that comes before the values are read asks for the costs too, to save a run.

    `given` are the keys of all the columns and settings that were seen.
    """
    if not isinstance(refusal, Curable) or not refusal.remedies:
        return refusal
    seen = {*map(_figure, given)}
    more = [_SUPPLIED_BY[figure] for figure in _SELDOM_EXPORTED if figure not in seen]
    return replace(refusal, remedies=(*refusal.remedies, *more))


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
        column = "the right column" if theirs == _ANY_HEADING else quoted(theirs)
        doubt = ", if that is what it is" if remedy.is_example and theirs != _ANY_HEADING else ""
        return f"On the Columns sheet, choose {quoted(ours)} beside {column}{doubt}."
    heading = FIELDS[remedy.key].heading
    value = f"your own value, such as {remedy.value}" if remedy.is_example else remedy.value
    if remedy.where:
        return f"In {remedy.where}, enter the {heading}: {value}."
    return f"On a sheet named Settings, write {quoted(heading)} and beside it {value}."


def _figure(key: str | None) -> str | None:
    return _MAKES.get(key or "", key)


def _is_missing(message: Message) -> bool:
    """Whether the core lacks a column, a unit of time or a row's figure."""
    if message.level != "error" or _figure(message.field) not in (*_SUPPLIED_BY, "annual_demand"):
        return False
    signs = ("There is no column", " is blank.", " is not stated.")
    return message.field != "history" and any(sign in message.text for sign in signs)


def _hidden_spread(lacking: Collection[str | None], reading: Reading) -> list[Message]:
    """The core asks for an SD only once it has a demand and a lead time: a run too late."""
    given, settings = contents(reading.components), reading.settings
    if (
        {"lead_time", "annual_demand"}.isdisjoint(lacking)
        or given.history is not None
        or not given.columns.keys().isdisjoint(("demand_sd", "lead_time_demand_sd", "distribution"))
        or settings.demand_variability is not None
        or settings.distribution == "poisson"
    ):
        return []
    text = "There is no column Demand SD. Enter it, or give a history, or set Demand variability."
    return [reading.locate(Message("error", text, "demand_sd"))]


def _hints(figure: str | None, messages: Iterable[Message]) -> list[Curable]:
    """The warnings of ignored columns that may hold this figure."""
    return [
        message
        for message in messages
        if isinstance(message, Curable) and message.level != "error" and message.remedies
        if _figure(message.field) == figure
    ]


def _spare(figure: str | None, reading: Reading) -> list[str]:
    """The unused columns of numbers whose headings do not rule this figure out."""
    if figure not in _EACH_ITS_OWN:
        return []
    return [
        heading
        for heading in reading.account.spare
        if _EACH_ITS_OWN[figure].isdisjoint(words(heading))
        if (found := meaning(heading)) is None or found.key == "quantity"
    ]


def _may_be_mapped(figure: str, messages: Sequence[Message], reading: Reading) -> bool:
    return bool(_hints(figure, messages) or _spare(figure, reading))


def _with_remedies(
    messages: Sequence[Message], missing: Sequence[Message], reading: Reading
) -> list[Message]:
    """The first error about each figure gets the remedy, and takes in any hint at its column."""
    cured: dict[int, Message | None] = {}
    for figure, message in {_figure(each.field) or "": each for each in missing[::-1]}.items():
        text, is_column = message.text, message.row is None
        if is_column and (hints := _hints(figure, messages)):
            mapping, *units = hints[0].remedies
            found = [replace(mapping, is_example=len(hints) > 1)]
            found += [unit for unit in units if not getattr(reading.settings, unit.key)]
            names = listed(hint.remedies[0].value.rpartition("=")[0] for hint in hints)
            text += f" It may be {names if len(hints) == 1 else f'one of {names}'}."
            cured |= dict.fromkeys(map(id, hints))
        elif is_column and (spare := _spare(figure, reading)):
            # One price for all is a way on that always works; no one demand is.
            found = [remap(_ANY_HEADING, "Annual demand", is_example=True)]
            found = found if figure == "annual_demand" else _supplying(figure, True, reading)
            text += f" If it is among the unused columns ({listed(spare, 8)}), map that one to it."
        else:
            found = _supplying(figure, is_column, reading)
        cured[id(message)] = _cured(replace(message, text=text), found)
    return [each for message in messages if (each := cured.get(id(message), message))]


def _cured(message: Message, found: Sequence[Remedy]) -> Curable:
    return Curable("error", message.text, message.field, message.row, message.where, (*found,))


def _supplying(figure: str, is_column: bool, reading: Reading) -> list[Remedy]:
    if figure in _EACH_ITS_OWN and not is_column:
        return []
    if figure == "annual_demand":
        return [Remedy("history", "history.csv", is_example=True)]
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
