"""Runs the VBA of a built add-in in pyOpenVBA's interpreter, as Windows or macOS compiles it.

The code is read out of the file by oletools. Only the DLL, AppleScriptTask and the few members that
the interpreter lacks are stood in for; on Windows the calls go on to xlwings' own COM server.
"""

import re
import warnings

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    NOTHING,
    VBAArray,
    VBAErrorValue,
    VBAObject,
    VBARuntimeError,
)
from pyopenvba.interpreter._preprocess import strip_directives

from tests.harness import windows

with warnings.catch_warnings(action="ignore"):  # it uses names that pyparsing has deprecated
    from oletools.olevba import VBA_Parser

_COM_ERROR = 0x800A0000 - 2**32

_STAND_INS = """
Public Function XLPyDLLActivateAuto(ByRef result, ByVal command, ByVal mode) As Long
    If Outside.Refusal() = "" Then
        Set result = Outside.Start(command)
    Else
        result = Outside.Refusal()
        XLPyDLLActivateAuto = -2147467259
    End If
End Function
Public Function LoadLibraryW(ByVal path) As Long
    LoadLibraryW = Outside.Load(path)
End Function
Public Function StrPtr(ByVal text)
    StrPtr = text
End Function
Public Function AppleScriptTask(ByVal script, ByVal handler, ByVal parameter)
    AppleScriptTask = Outside.RunScript(script, handler, parameter)
End Function
"""


def modules_in(path):
    found = VBA_Parser(str(path)).extract_macros()
    return {name.rpartition(".")[0]: code for _, _, name, code in found}


def compiled(code, mac, win64):
    """The lines that VBA compiles. Its Not flips bits, so Not 1 is true, where Not True is not."""
    constants = {"Mac": mac, "Win64": win64, "NotMac": mac is not True}
    return strip_directives(re.sub(r"(?i)\bNot +Mac\b", "NotMac", code), constants=constants)


class Object(VBAObject):
    """A VBA object whose members are these functions or values."""

    def __init__(self, **members):
        self.members = {name.lower(): member for name, member in members.items()}

    def vba_get(self, name, args=(), named=None):
        member = self.members[name.lower()]
        return member(*args, **(named or {})) if callable(member) else member


class AddIn:
    def __init__(self, path, *, mac=False, win64=True, server=None):
        self.excel = ExcelApplication()
        self.book = self.excel.add_workbook()
        self.commands, self.dlls, self.scripts, self.described, self.added = [], [], [], {}, []
        self.server = server or Object(CallUDF=_call_udf)
        self.script_reply = self.dll_refusal = ""
        self.has_dll = self.takes_descriptions = True
        self.in_wizard = self.in_protected_view = self.is_editing = False
        self._stand_in()
        for name, code in modules_in(path).items():
            code = compiled(code, mac, win64)
            code = re.sub(r"(?m)^ *Private Declare .*$|WithEvents ", "", code)
            if name == "ThisWorkbook":
                self.excel.add_module(code, name=name, kind="document")
            elif not name.startswith("Sheet"):
                self.excel.add_module(code, name=name)

    def evaluate(self, expression):
        """The value of a VBA expression: arrays as lists, and errors as VBAErrorValue."""
        self.excel.add_module(f"Function Asked()\nAsked = {expression}\nEnd Function", name="Ask")
        return _from_vba(self.excel.interpreter.run("Asked", []))

    def click(self, callback, tag=""):
        """Returns the messages that it showed."""
        self.excel.interpreter.dialogs.clear()
        self.excel.interpreter.run(callback, [Object(Tag=tag)])
        return [dialog[1] for dialog in self.excel.interpreter.dialogs]

    def open(self):
        self._raise_event("Workbook_Open")

    def activate_workbook(self):
        self._raise_event("watched_WorkbookActivate", self.book)

    def _raise_event(self, handler, *arguments):
        interpreter = self.excel.interpreter
        module = interpreter.module("ThisWorkbook")
        procedure = module.procedure(handler.lower())
        interpreter.call(procedure, module, list(arguments), {}, me=module.document)

    def _stand_in(self):
        outside = Object(
            Start=self._start,
            Load=self._load,
            RunScript=self._run_script,
            Refusal=lambda: self.dll_refusal,
        )
        host, application = self.excel.interpreter.host, self.excel.application
        known = host.global_object
        host.global_object = lambda name: outside if name == "outside" else known(name)
        toolbar = Object(Controls=lambda _: Object(Enabled=not self.in_wizard))
        _extend(
            application,
            commandbars=lambda _: toolbar,
            macrooptions=self._describe,
            activeprotectedviewwindow=lambda: Object() if self.in_protected_view else NOTHING,
        )
        self.interactive, set_member = True, application.vba_set

        def refuse_while_editing(name, value, *more, **named):
            if name.lower() != "interactive":
                set_member(name, value, *more, **named)
            elif self.is_editing:
                raise VBARuntimeError(1004, "Method 'Interactive' of '_Application' failed")
            else:
                self.interactive = value

        application.vba_set = refuse_while_editing
        _extend(application.workbooks_, add=self.added.append)
        self.excel.add_module(_STAND_INS, name="StandIns")

    def _start(self, command):
        self.commands.append(command)
        return self.server

    def _load(self, path):
        self.dlls.append(path)
        return int(self.has_dll)

    def _run_script(self, *arguments):
        self.scripts.append(arguments)
        if self.script_reply is None:
            raise VBARuntimeError(5, "Invalid procedure call or argument")
        return self.script_reply

    def _describe(self, **named):
        if not self.takes_descriptions:
            raise VBARuntimeError(1004, "Cannot edit a macro on a hidden workbook")
        named = {name.lower(): _from_vba(value) for name, value in named.items()}
        self.described[named.pop("macro")] = named


def _extend(target, **members):
    own, extra = target.vba_get, Object(**members)
    target.vba_get = lambda name, args=(), named=None: (
        extra.vba_get if name.lower() in members else own
    )(name, args, named)


def _call_udf(module, name, arguments):
    return _to_vba(windows.engine().CallUDF(module, name, _to_com(arguments)))


def _to_com(value):
    if isinstance(value, VBAObject):
        return _to_com(value.vba_get("Value"))
    if isinstance(value, VBAArray | list):
        return tuple(map(_to_com, _from_vba(value)))
    if isinstance(value, VBAErrorValue):
        return _COM_ERROR + value.number
    return windows.MISSING if value is MISSING else None if value is EMPTY else value


def _from_vba(value):
    if not isinstance(value, VBAArray):
        return value
    if value.dimensions == 1:
        return list(value.items)
    height = value.bounds[0][1] - value.bounds[0][0] + 1
    return [value.items[row::height] for row in range(height)]


def _to_vba(value):
    if not isinstance(value, list):
        return value
    if not isinstance(value[0], list):
        return VBAArray([(0, len(value) - 1)], items=value)
    by_column = [cell for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)
