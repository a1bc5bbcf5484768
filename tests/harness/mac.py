"""xlwings' real macOS engine, with appscript stood in for.

Each term is checked against Excel's AppleScript dictionary, which xlwings ships, and is then
carried out on the same model as the Windows calls.
"""

import atexit
import re
import struct
import sys
from datetime import datetime
from functools import cache
from importlib import import_module
from types import SimpleNamespace
from unittest.mock import MagicMock, patch

import xlwings as xw
from xlwings import mac_dict

from tests.harness.excel.base import ExcelError
from tests.harness.excel.books import AUTOMATIC, HIDDEN, MANUAL, VISIBLE
from tests.harness.excel.contents import NOT_AVAILABLE

_COMMANDS = {name: dict(parameters) for name, _, parameters in mac_dict.commands}
_NOUNS = {"after", *dict(mac_dict.properties), *dict(mac_dict.elements)}
_ENUMS = dict(mac_dict.enums)
_KEYWORDS = {*_NOUNS, *_ENUMS, *dict(mac_dict.classes), "missing_value"}

_FROM_GERMAN = str.maketrans(",.", ".,")

# Where the term is not just the COM name in snake case.
_COM_NAMES = {
    "autofilter_mode": "AutoFilterMode",
    "axis_title_text": "Text",
    "chart_format": "Format",
    "chart_title_text": "Text",
    "date_1904": "Date1904",
    "entry_index": "Index",
    "fill_format": "Fill",
    "first_column_index": "Column",
    "first_row_index": "Row",
    "font_size": "Size",
    "left_position": "Left",
    "line_format": "Line",
    "page_orientation": "Orientation",
    "xvalues": "XValues",
}


class CommandError(Exception):
    pass


class Keyword(str):
    __slots__ = ()


class _Keywords:
    def __getattr__(self, name):
        if name not in _KEYWORDS:
            raise AttributeError(f"Excel's dictionary has no keyword {name}")
        return Keyword(name)


k = _Keywords()


class Reference:
    """Names an object without reaching it, as in AppleScript. Only a command is a call."""

    AS_appdata = MagicMock()
    AS_appdata.target().addressdesc.coerce().data = struct.pack("i", 1)

    def __init__(self, excel, find, parent=None, term=None):
        self._excel, self._find, self._parent, self._term = excel, find, parent, term

    def __getattr__(self, term):
        if term in _COMMANDS or term in ("get", "set", "count", "exists", "make", "delete"):
            return lambda *arguments, **named: self._command(term, arguments, named)
        assert term in _NOUNS, f"Excel's dictionary has no term {term}"
        return Reference(self._excel, lambda: _member(self._find(), term), self, term)

    def __getitem__(self, key):
        if self._term == "cells":
            return self._to(lambda: self._parent._find().Range(key))
        if self._term == "rows":
            return self._to(lambda: self._parent._find().Range(key).Rows)
        return self._to(lambda: self._find().Item(key))

    def __call__(self):
        assert self._term == "properties"
        return self._parent._command("properties", (), {})

    def ID(self, axis):
        return self._to(lambda: self._parent._find().Axes(axis, 1))

    def _to(self, find):
        return Reference(self._excel, find)

    def _command(self, name, arguments, named):
        unknown = set(named) - set(_COMMANDS.get(name, named))
        assert not unknown, f"{name} takes no {unknown}"
        self._excel.calls += 1
        try:
            return getattr(self, f"_do_{name}")(*arguments, **named)
        except ExcelError as refusal:
            raise CommandError(str(refusal)) from None

    def _do_get(self):
        if self._term == "name" and self._parent._term == "sheets":
            return [sheet.Name for sheet in self._parent._find()]
        if self._term == "series_collection":
            return [self[index + 1] for index in range(self._find().Count)]
        if self._term in ("value", "value2", "string_value"):
            return _contents(self._parent._find(), self._term)
        if self._term == "calculation":
            return {AUTOMATIC: k.calculation_automatic, MANUAL: k.calculation_manual}[self._find()]
        if self._term == "visible":
            states = {VISIBLE: k.sheet_visible, HIDDEN: k.sheet_hidden}
            return states.get(self._find(), k.sheet_very_hidden)
        found = self._find()
        is_mixed = found is None and self._term in ("number_format", "merge_cells")
        return k.missing_value if is_mixed else found

    def _do_set(self, value):
        owner, name = self._parent._find(), _com_name(self._term)
        if isinstance(value, Keyword):
            value = _constant(value)
        elif isinstance(value, Reference):
            value = value._find()
        elif self._term.endswith("color"):
            value = value[0] + 256 * value[1] + 65536 * value[2]
        assert self._term != "number_format", "Excel may read this format in the user's locale"
        if self._term == "number_format_local":
            name, value = "NumberFormat", value.translate(_FROM_GERMAN)
        if self._term == "fore_color":
            owner, name = owner.ForeColor, "RGB"
        setattr(owner, name, value)

    def _do_count(self, each):
        plural = {"series": "series_collection"}.get(each, f"{each}s")
        return _member(self._find(), plural).Count

    def _do_exists(self):
        try:
            return self._find() is not None
        except ExcelError:
            return False

    def _do_make(self, new, at, with_properties=None):
        if new == k.hyperlink:
            place = with_properties[k.address], with_properties[k.sub_address]
            made = at._find().sheet.Hyperlinks.Add(at._find(), *place)
        elif new == k.worksheet:
            assert at._term == "after"
            made = self._find().Worksheets.Add(After=at._parent._find())
        else:
            box = [with_properties[each] for each in (k.left_position, k.top, k.width, k.height)]
            made = at._find().ChartObjects().Add(*box)
        return self._to(lambda: made)

    def _do_get_international(self, data_type):
        return {k.decimal_separator: ",", k.thousands_separator: "."}[data_type]

    def _do_properties(self):
        return {k.left_position: self._find().Left, k.top: self._find().Top}

    def _do_get_address(self, external=False, **_):
        cells = self._find()
        return f"'{cells.sheet.Name}'!{cells.Address}" if external else cells.Address

    def _do_evaluate(self, name):
        sheet, address = re.fullmatch(r"COUNTA\('(.*)'!(.*)\)", name).groups()
        return self._excel.WorksheetFunction.CountA(self._excel.book.Sheets(sheet).Range(address))

    def _do_get_border(self, which_border):
        return self._to(lambda: self._find().Borders(_constant(which_border)))

    def _do_get_axis(self, axis_type, which_axis):
        return SimpleNamespace(AS_aemreference=SimpleNamespace(_key=_constant(axis_type)))

    def _do_get_has_axis(self, **_):
        return True

    _do_set_has_axis = _do_get_has_axis

    def _do_set_source_data(self, source, plot_by):
        self._find().SetSourceData(source._find(), _constant(plot_by))

    def _do_autofilter_range(self, field):
        self._find().AutoFilter(field)

    def _do_add_data_validation(self, type, formula1):
        self._find().Add(_constant(type), formula=formula1)

    def _do_merge(self, across):
        self._find().Merge(across)


def _without_arguments(method):
    return lambda self: getattr(self._find(), method)()


for _term, _method in {
    "activate_object": "Activate",
    "autofit": "AutoFit",
    "calculate": "Calculate",
    "clear_range": "Clear",
    "delete": "Delete",
    "select": "Select",
    "show_all_data": "ShowAllData",
    "solid": "Solid",
}.items():
    setattr(Reference, f"_do_{_term}", _without_arguments(_method))


def _com_name(term):
    return _COM_NAMES.get(term) or term.removesuffix("_object").title().replace("_", "")


def _member(thing, term):
    found = getattr(thing, _com_name(term))
    return found() if term in ("chart_objects", "series_collection") else found


def _constant(keyword):
    """An enumerator's code ends in the number that the same constant has in VBA."""
    return int.from_bytes(_ENUMS[keyword][2:], "big", signed=True)


def _contents(cells, term):
    """A blank is "", a date has no zone, and one row comes flat. Errors drop out of a block."""

    def converted(value):
        if isinstance(value, int):
            return _shown(value, cells) if term == "string_value" else k.missing_value
        if value is None or term == "string_value":
            return "" if value is None else str(value)
        return value.replace(tzinfo=None) if isinstance(value, datetime) else value

    values = cells.Value if term == "value" else cells.Value2
    if not isinstance(values, tuple):
        return converted(values)
    rows = [[cell for cell in map(converted, row) if cell != k.missing_value] for row in values]
    return rows[0] if len(rows) == 1 else rows


def _shown(error, cells):
    is_narrow = any(column.Width < 300 for column in cells.cells.Columns)
    return "#" if is_narrow else "#N/A" if error == NOT_AVAILABLE else "#DIV/0!"


@cache
def engine():
    names = ("aem", "appscript", "appscript.reference", "osax", "psutil")
    modules = {name: MagicMock(name=name) for name in names}
    modules["appscript"].configure_mock(k=k, reference=modules["appscript.reference"])
    modules["appscript.reference"].configure_mock(CommandError=CommandError, Reference=Reference)
    sys.modules.update(modules)
    mac = import_module("xlwings._xlmac")
    del sys.modules["psutil"]  # other libraries look for the real one
    atexit.unregister(mac.cleanup)
    return mac


def press(excel, command):
    """Start Python as the add-in's script does, and return the problem that it showed."""
    mac, alerts = engine(), [""]
    with (
        patch.object(mac.appscript, "app", lambda **_: Reference(excel, lambda: excel)),
        patch.object(mac.Apps, "_iter_excel_instances", lambda self: iter([1])),
        patch.object(mac.App, "alert", lambda self, prompt, *_: alerts.append(prompt)),
        patch.object(xw.engines, "active", xw.Engine(impl=mac.engine)),
    ):
        import_module("addin.launch.mac").main([command, excel.book.Name])
    return alerts[-1]
