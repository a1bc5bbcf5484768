"""A command as text to paste, quoted so that the user's shell gives back the same words."""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal

Shell = Literal["posix", "cmd", "powershell"]

_BARE_ON_WINDOWS = re.compile(r"\d+(\.\d+)?%?|(--|[^\W\d]|\.\\)[\w.:\\/-]*")
# Within double quotes, cmd and PowerShell both leave these alone.
_PLAIN_ON_WINDOWS = re.compile(r"[^\"“”„`$!%]*(%[^\"“”„`$!%]*)?(?<!\\)")


def users_shell(environment: Mapping[str, str] = os.environ) -> Shell:
    """On Windows, Git Bash sets MSYSTEM, and cmd sets PROMPT."""
    if sys.platform != "win32" or "MSYSTEM" in environment:
        return "posix"
    return "cmd" if "PROMPT" in environment else "powershell"


def command_line(arguments: Sequence[str], shell: Shell | None = None) -> str:
    """The command with these arguments, started as this one was."""
    shell = shell or users_shell()
    line = " ".join(quoted(word, shell) for word in (*_program(), *arguments))
    return f"& {line}" if shell == "powershell" and line.startswith(("'", '"')) else line


def _program() -> list[str]:
    started = Path(sys.argv[0])
    if started.parts[-2:] == ("addin", "__main__.py"):
        return [sys.executable, "-m", "addin"]
    # The bare name would find nothing, or another install, from an environment that is not active.
    found = shutil.which("qrsolve")
    is_on_path = found and Path(found).parent.resolve() == started.parent.resolve()
    return [sys.argv[0] if started.stem == "qrsolve" and not is_on_path else "qrsolve"]


def quoted(word: str, shell: Shell) -> str:
    if shell == "posix":
        return shlex.quote(word)
    if _BARE_ON_WINDOWS.fullmatch(word) or word == "-m":
        return word
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return f'"{word}"'
    if shell == "powershell":
        return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
    # cmd expands %NAME% even within quotes, so each % goes outside them, after a caret.
    return "^%".join(f'"{_for_the_c_runtime(part)}"' for part in word.split("%"))


def _for_the_c_runtime(text: str) -> str:
    """Backslashes before a quote are doubled, and so is the quote, which keeps cmd in step."""
    return re.sub(r'(\\+)(?="|\Z)', r"\1\1", text).replace('"', '""')
