"""The table of components as the user gave it, with each value checked on its own."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qrcore.arrays import Floats, Indices
from qrcore.errors import InputError, Message
from qrcore.inputs.fields import SMALLEST, Field
from qrcore.inputs.open_orders import checked
from qrcore.inputs.records import DemandHistory, OpenOrders
from qrcore.inputs.schema import COLUMNS

BLANK_CHOICE = -1


class Components:
    """An array-like for each column, by key. One value stands for every row; None or NaN is blank.

    `history` is demand per period: a row for each component, oldest period first. Its period, and
    that of `demand`, is the setting `period`. Lead times are in the setting `lead_time_unit`.

    `open_orders` replaces `on_order`. Each is (component, quantity, due date or None), where the
    component is its name, (name, location), or its row counted from 0.
    """

    _columns: dict[str, np.ndarray]
    _history: DemandHistory | None
    _open_orders: OpenOrders | None
    _problems: list[Message]
    _count: int

    def __init__(
        self,
        *,
        history: ArrayLike | None = None,
        open_orders: Iterable[tuple[Any, float, Any]] | None = None,
        **columns: Any,
    ) -> None:
        self._take(columns, None if history is None else DemandHistory(_history(history)), ())
        if self._problems:
            raise InputError(self._problems)
        if open_orders is not None:
            self._open_orders = checked(open_orders, self._columns, self._count)

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        return f"<Components: {self._count:,} rows of {', '.join(self._columns)}>"

    def _take(
        self, columns: Mapping[str, Any], history: DemandHistory | None, problems: Iterable[Message]
    ) -> None:
        self._open_orders = None
        self._problems = [*problems]
        if unknown := [key for key in columns if key not in COLUMNS]:
            raise InputError(f'There is no column "{unknown[0]}". Use: {", ".join(COLUMNS)}.')
        arrays = {key: _array(key, values) for key, values in columns.items() if values is not None}
        self._history = history and replace(history, demand=_history(history.demand))
        self._count = _common_length(arrays, history.demand if history else None)
        self._columns = {
            key: self._converted(COLUMNS[key], np.broadcast_to(values, self._count))
            for key, values in arrays.items()
        }
        for values in self._columns.values():
            # Plans show some of these arrays without copying them.
            values.setflags(write=False)
        if "component" in self._columns:
            self._refuse_duplicates()

    def _converted(self, field: Field, values: np.ndarray) -> np.ndarray:
        if field.key == "family":
            return _numbered(values)
        if field.kind == "text":
            return _texts(values)
        if field.kind == "choice":
            return self._choices(field, values)
        return self._numbers(field, values)

    def _numbers(self, field: Field, values: np.ndarray) -> Floats:
        if values.dtype.kind in "fiu":
            numbers = values.astype(float)
        else:
            numbers = np.array([self._number(field, *cell) for cell in enumerate(values.tolist())])
        if not numbers.min() >= SMALLEST:
            numbers[np.abs(numbers) < SMALLEST] = 0
        if not field.valid.holds(np.array([numbers.min(), numbers.max()])).all():
            for row in np.flatnonzero(~field.valid.holds(numbers) & ~np.isnan(numbers)):
                self._refuse(field, row, float(numbers[row]))
                numbers[row] = np.nan
        return numbers

    def _number(self, field: Field, row: int, value: Any) -> float:
        if value is None:
            return np.nan
        try:
            if not isinstance(value, bool):
                return float(value)
        except (TypeError, ValueError, OverflowError):
            pass
        self._refuse(field, row, value)
        return np.nan

    def _choices(self, field: Field, values: np.ndarray) -> np.ndarray:
        """Each value's position among the field's choices."""
        codes = np.full(len(values), BLANK_CHOICE, dtype=np.int8)
        if values.dtype.kind in "UO":
            for code, choice in enumerate(field.choices):
                codes[values == choice] = code
        others = np.flatnonzero(codes == BLANK_CHOICE)
        for row, text in zip(others, _texts(values[others]), strict=True):
            if text is not None and text.lower() in field.choices:
                codes[row] = field.choices.index(text.lower())
            elif text is not None:
                self._refuse(field, row, text)
        return codes

    def _refuse(self, field: Field, row: int | np.integer, value: object) -> None:
        self._problems.append(Message("error", field.refusal(value), field.key, int(row)))

    def _refuse_duplicates(self) -> None:
        names = self._columns["component"].tolist()
        if len(set(names)) == len(names):
            return
        locations = self._columns.get("location", [None] * len(names))
        seen = set()
        for row, (name, location) in enumerate(zip(names, locations, strict=True)):
            if name is not None and (name, location) in seen:
                place = f' at "{location}"' if location else ""
                text = f'Component "{name}" is listed twice{place}. Rename one, or merge the rows.'
                self._problems.append(Message("error", text, "component", row))
            seen.add((name, location))


class Contents(NamedTuple):
    columns: dict[str, np.ndarray]
    history: DemandHistory | None
    problems: list[Message]
    open_orders: OpenOrders | None


def with_problems(
    columns: Mapping[str, Any],
    history: DemandHistory | None,
    problems: Iterable[Message],
    open_orders: OpenOrders | None = None,
) -> Components:
    """Components that keep their problems instead of raising, so that one run reports them all.

    `problems` are errors already found in the rows; the cells they name should be left blank.
    Planning then raises them with its own, or skips their rows if the settings say so.
    """
    components = Components.__new__(Components)
    components._take(columns, history, problems)
    components._open_orders = open_orders
    return components


def contents(components: Components) -> Contents:
    """What was given, checked. Not a method, as the class is public."""
    return Contents(
        components._columns, components._history, components._problems, components._open_orders
    )


def with_history(components: Components, history: DemandHistory) -> Components:
    other = Components.__new__(Components)
    other.__dict__.update(components.__dict__, _history=history)
    return other


def standing_alone(components: Components, rows: Indices) -> Components:
    """These rows, each out of its family, with no history, open orders or problems."""
    tied = ("family", "role", "correlation")
    other = Components.__new__(Components)
    other._columns = {
        key: each[rows] for key, each in components._columns.items() if key not in tied
    }
    other._history, other._open_orders, other._problems, other._count = None, None, [], len(rows)
    return other


def _array(key: str, values: Any) -> np.ndarray:
    as_given = COLUMNS[key].kind != "number" and not isinstance(values, np.ndarray)
    try:
        array = np.asarray(values, dtype=object if as_given else None)
    except ValueError:
        array = None
    if array is None or array.ndim > 1:
        raise InputError(f"{key} is not a flat list. Give one value for each component.")
    return array


def _texts(values: np.ndarray) -> np.ndarray:
    texts = np.empty(len(values), dtype=object)
    texts[:] = [
        None if value is None or value != value else str(value).strip() or None
        for value in values.tolist()
    ]
    return texts


def _numbered(values: np.ndarray) -> Indices:
    """A number from 1 for each distinct name, whatever its case, and 0 for a blank."""
    if values.dtype.kind in "iu":
        return np.unique(values, return_inverse=True)[1] + 1
    numbers: dict[str | None, int] = {None: 0}
    return np.array(
        [
            numbers.setdefault(name and name.casefold(), len(numbers))
            for name in _texts(values).tolist()
        ]
    )


def _history(values: ArrayLike) -> Floats:
    cure = "Give a row of numbers for each component, with a column for each period."
    try:
        history = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"The history is not a table of numbers. {cure}") from None
    if history.ndim != 2 or history.shape[1] == 0 or np.isinf(history).any():
        raise InputError(f"The history is not a table of finite numbers. {cure}")
    return history


def _common_length(arrays: Mapping[str, np.ndarray], history: Floats | None) -> int:
    lengths = {key: len(values) for key, values in arrays.items() if values.ndim}
    if history is not None:
        lengths["history"] = len(history)
    if len(set(lengths.values())) > 1:
        listed = ", ".join(f"{key} has {length}" for key, length in lengths.items())
        raise InputError(f"The columns differ in length: {listed}. Give one value for each row.")
    count = next(iter(lengths.values()), 1 if arrays else 0)
    if count == 0:
        raise InputError("There are no components. Enter at least one row.")
    return count
