"""The text of the add-in, filled in for one Python."""

import json
import re
import shlex
from dataclasses import asdict, dataclass
from importlib.metadata import version
from importlib.resources import files

from addin.replies import PROBLEM
from addin.xlam.stock import stock_parts
from addin.xlam.wrappers import descriptions_module, spelled_out, wrappers_module

MAC_SCRIPT = "qrsolve.applescript"

# Neither PYTHONPATH nor the current folder, which may be a workbook's, gets on the import path.
# -I would also hide a QR Solve that was installed with pip's --user.
SAFE_FLAGS = ("-E", "-P")
SERVER_ARGUMENTS = f"{' '.join(SAFE_FLAGS)} -m addin.launch.windows $(CLSID)"

_RECORD = "Built for "


@dataclass(frozen=True)
class Python:
    interpreter: str
    dll_folder: str


def vba_modules(python: Python) -> dict[str, str]:
    """The code of each module, by name, as Excel stores it."""
    modules = {
        "Server": _filled("Server.bas", server_arguments=SERVER_ARGUMENTS, **stock_parts()),
        "Installed": _filled(
            "Installed.bas",
            record=_RECORD + json.dumps(asdict(python), indent=0).replace("\n", "\n'"),
            problem=PROBLEM,
            interpreter=spelled_out(python.interpreter),
            dll_folder=spelled_out(python.dll_folder),
            command_line=spelled_out(command_line(python.interpreter)),
        ),
        "Buttons": _filled("Buttons.bas", mac_script=MAC_SCRIPT, version=version("qrsolve")),
        "Answers": _filled("Answers.bas"),
        "Failures": _filled("Failures.bas"),
        "Wrappers": wrappers_module(),
        "Descriptions": descriptions_module(),
        "ThisWorkbook": _filled("ThisWorkbook.cls"),
    }
    return {name: code.replace("\n", "\r\n") for name, code in modules.items()}


def command_line(interpreter: str) -> str:
    """`qrsolve` in full, for Command Prompt or Terminal: the command is seldom on the path."""
    quoted = shlex.quote(interpreter) if interpreter.startswith("/") else f'"{interpreter}"'
    return " ".join([quoted, *SAFE_FLAGS, "-m", "addin"])


def recorded_python(installed_module: str) -> Python:
    record = installed_module.partition(_RECORD)[2].replace("\n'", "\n")
    return Python(**json.JSONDecoder().raw_decode(record)[0])


def ribbon() -> str:
    return _filled("ribbon.xml")


def mac_script(python: Python) -> str:
    code_points = ", ".join(str(ord(character)) for character in python.interpreter)
    return _filled(MAC_SCRIPT, code_points=code_points, flags=" ".join(SAFE_FLAGS))


def _filled(name: str, **parts: str) -> str:
    text = files("addin.xlam").joinpath("vba", name).read_text(encoding="ascii")
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], text)
