"""The `qrsolve` command as a process: how it starts, which command it runs, and how it ends.

Each command imports only what it needs, and does so once Ctrl+C is being caught.
"""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import LazyLoader, find_spec, module_from_spec

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_KILLED = 128  # a shell reports this, plus the number of the signal


class _Terminated(KeyboardInterrupt):
    """Unwinds as Ctrl+C does, so that no draft of a file is left behind."""


def main(arguments: Sequence[str] | None = None) -> int:
    """0 for a plan, 1 for refused input or no possible plan. A wrong call exits with 2."""
    is_whole_process = arguments is None
    if is_whole_process:
        # Modules and cells are not garbage, and searching them for it takes a fifth of a run.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
            if (number := getattr(signal, name, None)) and signal.getsignal(
                number
            ) is signal.SIG_DFL:
                signal.signal(number, _terminate)
        # No product here is long enough to gain from threads, and each takes memory and spins.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        if is_whole_process:
            _defer_numpy_tools()
        return _carry_out(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt as stop:
        _complain("Stopped.")
        return _KILLED + (stop.args[0] if isinstance(stop, _Terminated) else signal.SIGINT)
    finally:
        if is_whole_process:
            gc.freeze()  # spares the last search, at exit


def _defer_numpy_tools() -> None:
    """SciPy's import touches these, which it never uses: a sixth of the time to start."""
    import numpy

    for name in ("numpy.f2py", "numpy.testing"):
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name.removeprefix("numpy."), module)


def _terminate(number: int, _: object) -> None:
    signal.signal(number, signal.SIG_IGN)  # a second one must not cut the tidying short
    raise _Terminated(number)


def _carry_out(arguments: Sequence[str]) -> int:
    from addin.cli.terminal import NotPrintedError, flush, say
    from qrcore.errors import QRError

    try:
        try:
            return _dispatch(arguments)
        except QRError as refusal:
            say(str(refusal), sys.stderr)
            return 1
        finally:
            flush()
    except NotPrintedError as failure:
        if not isinstance(failure.__cause__, BrokenPipeError):  # or else the reader has gone
            _complain(f"The output could not be printed: {failure}.")
        # Python would complain again when it flushes at exit.
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), failure.stream.fileno())
        return 1


def _complain(text: str) -> None:
    with suppress(OSError):
        print(text, file=sys.stderr, flush=True)


def _dispatch(arguments: Sequence[str]) -> int:
    from addin.cli.arguments import PLANNING_COMMANDS, parse

    options = parse(arguments)
    if options.command in PLANNING_COMMANDS:
        from addin.cli.solve import plan

        return plan(options)
    if options.command == "template":
        from addin.cli.shell import command_line
        from addin.cli.terminal import say
        from workbook.template import write_template

        write_template(options.file, options.example)
        todo = "Solve it" if options.example else "Fill it in, then solve it"
        command = "orders" if options.example == "stockroom" else "solve"
        say(f"Wrote {options.file}. {todo} with: {command_line([command, str(options.file)])}")
        return 0
    from addin import installation

    if options.command == "install":
        return installation.install(options.to)
    return installation.uninstall() if options.command == "uninstall" else installation.doctor()
