"""The `qrsolve` command as a process: how it starts, and how it ends."""

import gc
import os
import sys
from collections.abc import Sequence

_INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main(arguments: Sequence[str] | None = None) -> int:
    """0 for a plan, 1 for refused input or no possible plan. A wrong call exits with 2."""
    is_whole_process = arguments is None
    if is_whole_process:
        # Modules and cells are not garbage, and searching them for it takes a fifth of a run.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        from addin.cli.commands import carry_out

        return carry_out(arguments)
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # Whoever read our output has gone. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    finally:
        if is_whole_process:
            gc.freeze()  # spares the last search, at exit
