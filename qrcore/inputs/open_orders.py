"""Open orders as they are given in Python: a component, a quantity and a due date for each."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from numbers import Integral, Real
from typing import Any

import numpy as np

from qrcore.errors import InputError
from qrcore.inputs.fields import LARGEST
from qrcore.inputs.records import OpenOrders


def checked(
    lines: Iterable[tuple[Any, Any, Any]], columns: Mapping[str, np.ndarray], count: int
) -> OpenOrders | None:
    """The lines with their rows found; None if there are none."""
    try:
        entries = [(key, quantity, due) for key, quantity, due in lines]
    except (TypeError, ValueError):
        raise InputError("Give open_orders as a list of (component, quantity, due date).") from None
    if not entries:
        return None
    rows: dict[object, list[int]] = {}
    names, locations = (columns.get(key, [None] * count) for key in ("component", "location"))
    for row, (name, location) in enumerate(zip(names, locations, strict=True)):
        for key in (name, (name, location)):
            rows.setdefault(key, []).append(row)
    found = []
    for number, (key, quantity, due) in enumerate(entries, 1):
        try:
            found.append((_row(key, rows, count), _quantity(quantity), _day(due)))
        except ValueError as refusal:
            raise InputError(f"Open order {number}: {refusal}") from None
    at, quantities, days = zip(*found, strict=True)
    return OpenOrders(np.array(at, np.intp), np.array(quantities), np.array(days, "datetime64[D]"))


def _row(key: object, rows: Mapping[object, list[int]], count: int) -> int:
    if isinstance(key, Integral) and not isinstance(key, bool):
        row = int(key)
        if rows.get(str(row), [row]) != [row]:
            raise ValueError(f'{row} is a row, and also a name. For the name, give it as "{row}".')
        if not 0 <= row < count:
            raise ValueError(f"There is no row {row}. Rows are counted from 0 to {count - 1}.")
        return row
    name = tuple(str(part).strip() for part in key) if isinstance(key, tuple) else str(key).strip()
    if name not in rows:
        raise ValueError(f"There is no component {key!r}. Give its name, or its row from 0.")
    if len(rows[name]) > 1:
        raise ValueError(f"{key!r} is at several locations. Give (component, location).")
    return rows[name][0]


def _quantity(value: object) -> float:
    if isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) <= LARGEST:
        return float(value)
    raise ValueError(f"The quantity is {value!r}. Give a number that is 0 or more.")


def _day(value: object) -> date | None:
    if value is None or value != value:
        return None
    if isinstance(value, date | str | np.datetime64):
        with suppress(ValueError):
            return date.fromisoformat(str(value).strip()[:10])
    raise ValueError(f'The due date is {value!r}. Give a date such as "2026-03-31", or None.')
