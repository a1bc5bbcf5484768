"""xlwings' real Windows engine, formula dispatch and COM server, with pywin32 stood in for."""

import atexit
import ctypes
import math
import sys
from datetime import datetime
from functools import cache
from importlib import import_module, reload
from types import MethodType, SimpleNamespace
from unittest.mock import MagicMock, patch

import xlwings as xw
from pyvbaanalysis.host import get_excel_object_model

from tests.harness.excel.base import ExcelError, Thing
from tests.harness.excel.ranges import Range

MISSING = -2147352572  # an argument that was left out

_RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"
_PYWIN32 = (
    *("pywintypes", "pythoncom", "win32api", "win32con", "win32event", "win32gui"),
    *("win32process", "win32timezone", "win32com", "win32com.client", "win32com.server"),
    *("win32com.server.dispatcher", "win32com.server.policy", "win32com.server.util"),
    "xlwings._win32patch",
)


class ComError(Exception):
    hresult = -2147352567


class Com:
    """A model's object as COM shows it. Counts the calls, and checks each name against Excel's
    type library and each value against what COM can carry."""

    def __init__(self, thing, excel):
        vars(self).update(_thing=thing, _excel=excel)

    def __getattr__(self, name):
        if name == "_oleobj_":
            return self._interface()
        found = self._call(getattr, self._thing, self._known(name))
        return (lambda *a, **k: self._call(found, *a, **k)) if type(found) is MethodType else found

    def __setattr__(self, name, value):
        assert name != "NumberFormat", "Excel would read this format in the user's locale"
        self._call(setattr, self._thing, self._known(name), value)

    def __call__(self, *arguments):
        return self._call(self._thing, *arguments)

    def __iter__(self):
        return (self._call(lambda each=each: each) for each in self._thing)

    def _interface(self):
        """pywin32's low-level calls, which can say what a thing is and name a locale."""
        kind = SimpleNamespace(iid=_RANGE_INTERFACE if isinstance(self._thing, Range) else "")
        return SimpleNamespace(
            GetTypeInfo=lambda: SimpleNamespace(GetTypeAttr=lambda: kind),
            GetIDsOfNames=lambda _, name: self._known(name),
            Invoke=self._invoke,
        )

    def _invoke(self, name, locale, _kind, wants_result, *arguments):
        if name == "HasAxis":
            return True
        assert locale == 1033
        if not wants_result:
            return self._call(setattr, self._thing, name, *arguments)
        found = self._call(getattr, self._thing, name)
        return found(*arguments) if arguments else found

    def _known(self, name):
        kind = getattr(self._thing, "excel_type", type(self._thing).__name__)
        assert name in _members_of(kind), f"Excel's {kind} has no member {name}"
        return name

    def _call(self, function, *arguments, **named):
        self._excel.calls += 1
        if function is setattr and not isinstance(arguments[-1], Com):
            assert_carriable(arguments[-1])
        try:
            found = function(*map(_bare, arguments), **{k: _bare(v) for k, v in named.items()})
        except ExcelError as refusal:
            raise ComError(str(refusal)) from None
        return Com(found, self._excel) if isinstance(found, Thing) else found


def assert_carriable(value):
    """NumPy's types, NaN and ragged rows all fail, or arrive as something else."""
    if isinstance(value, list | tuple):
        assert len({len(each) if isinstance(each, list | tuple) else -1 for each in value}) == 1
        for each in value:
            assert_carriable(each)
    else:
        assert type(value) in (bool, int, float, str), repr(value)
        assert not isinstance(value, float) or math.isfinite(value)


@cache
def engine():
    """Load xlwings as it loads on Windows, and declare the formulas with its real decorators."""
    modules = {name: MagicMock(name=name, __file__=name) for name in _PYWIN32}
    client = modules["win32com"].client = modules["win32com.client"]
    client.CDispatch = client.CoClassBaseClass = client.DispatchBaseClass = Com
    modules["xlwings._win32patch"].CoClassBaseClass = Com
    modules["pywintypes"].configure_mock(com_error=ComError, TimeType=datetime, IID=str)
    modules["win32process"].GetWindowThreadProcessId = lambda window: (0, 1)
    server = modules["win32com"].server.util = modules["win32com.server.util"]
    modules["win32com.server"].util = server
    server.wrap = server.unwrap = lambda wrapped: wrapped
    sys.modules.update(modules)
    dlls = {name: MagicMock() for name in ("oledll", "windll", "PyDLL")}
    with patch.multiple(ctypes, create=True, **dlls):
        windows = import_module("xlwings._xlwindows")
    atexit.unregister(windows.cleanup)
    udfs = import_module("xlwings.udfs")
    xw.engines.add(xw.Engine(impl=windows.engine))
    xw.engines.active = xw.engines["excel"]
    xw.func, xw.arg, xw.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    reload(import_module("addin.udfs"))
    return import_module("xlwings.com_server").XLPython()


def call(formula, *arguments):
    """What the VBA gets back from XLPy.CallUDF."""
    left_out = len(getattr(import_module("addin.udfs"), formula).formula.arguments) - len(arguments)
    answer = engine().CallUDF("addin.udfs", formula, (*arguments, *[MISSING] * left_out))
    assert_carriable(answer)
    return answer


def press(excel, command):
    """Do what the ribbon's VBA does, and return the problem that it would show."""
    server = engine()
    arguments = server.Tuple(command, Com(excel.book, excel))
    return server.Str(server.Call(server.Module("addin.launch.windows"), "press", arguments))


@cache
def _members_of(kind):
    return {each["name"] for each in get_excel_object_model()["types"][f"Excel.{kind}"]["members"]}


def _bare(value):
    return value._thing if isinstance(value, Com) else value
