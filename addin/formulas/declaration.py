"""Declares a function as an Excel formula, once, for xlwings, the VBA and the Function Wizard."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, Literal

import xlwings as xw
from xlwings.conversion import Accessor, Pipeline

from addin.excel.reading import read_range
from addin.excel.values import as_cell, as_rows
from addin.replies import explained
from qrcore import progress
from qrcore.errors import InputError
from workbook.cells import Grid

Kind = Literal["numbers", "table"]
Function = Callable[..., Any]


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool


@dataclass(frozen=True)
class Formula:
    """A formula of numbers fails with an Excel error, and a table with a line of text."""

    name: str
    kind: Kind
    description: str
    arguments: tuple[Argument, ...]


def formula(kind: Kind, **help_texts: str) -> Callable[[Function], Function]:
    """The function gets a Grid for each argument, or None for one that was left out."""

    def declare(function: Function) -> Function:
        signature = inspect.signature(function)

        @wraps(function)
        def called(*values: Any, **named: Any) -> Any:
            given = signature.bind(*values, **named).arguments
            try:
                grids = {
                    name: _as_grid(name, value)
                    for name, value in given.items()
                    if value is not None or signature.parameters[name].default is not None
                }
                # Excel may calculate during a button's run, whose status bar is not ours to use.
                with progress.listening(None):
                    return function(**grids)
            except Exception as failure:
                return explained(failure) if kind == "table" else "#VALUE!"

        arguments = tuple(
            Argument(name, help_texts[name], parameter.default is None)
            for name, parameter in signature.parameters.items()
        )
        declared: Any = xw.ret("default")(xw.func(called))
        for argument in arguments:
            declared = xw.arg(argument.name, _Untouched)(declared)
        declared.formula = Formula(function.__name__, kind, function.__doc__ or "", arguments)
        return declared

    return declare


class _Untouched(Accessor):
    """Hands over the range or the value as it came. xlwings would turn errors into blanks."""

    @classmethod
    def reader(cls, options: Any) -> Pipeline:
        return Pipeline().append_stage(cls._prefer_range)

    @staticmethod
    def _prefer_range(context: Any) -> None:
        if context.range is not None:
            context.value = context.range


def _as_grid(name: str, value: Any) -> Grid:
    if not isinstance(value, xw.Range):
        return Grid(name, [[as_cell(each) for each in row] for row in as_rows(value)])
    from addin.excel.windows import Windows  # only Windows has formulas, or can import this

    if value.api.Areas.Count > 1:
        raise InputError(f"The {name} argument is in several pieces. Select one block of cells.")
    return read_range(Windows(), value)
