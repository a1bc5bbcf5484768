"""Text and a progress bar for a terminal."""

import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread
from typing import TextIO

from qrcore import progress

# A cell's text could otherwise move the cursor, change colours or reverse the digits after it.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_DRAWINGS = 0.1


class NotPrintedError(Exception):
    """The stream would not take the text: its disk is full, or its reader has gone."""

    def __init__(self, stream: TextIO, reason: str | None) -> None:
        super().__init__(reason)
        self.stream = stream


def say(text: str, stream: TextIO | None = None) -> None:
    """Print whatever the text holds, in whatever the terminal can show."""
    if not (stream := stream or sys.stdout):  # it was closed before we started
        return
    encoding = stream.encoding or "utf-8"
    printable = _CONTROLS.sub(" ", text).encode(encoding, "backslashreplace").decode(encoding)
    _write(stream, f"{printable}\n")


def flush() -> None:
    """Print what others, such as the help, have left waiting."""
    if sys.stdout:
        _write(sys.stdout, "")


def _write(stream: TextIO, text: str) -> None:
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        raise NotPrintedError(stream, error.strerror) from error


@contextmanager
def progress_bar() -> Iterator[None]:
    """Shows progress on a terminal once the work has taken a while, and leaves no trace."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    bar = _Bar()
    bar.start()
    try:
        with progress.listening(bar.hear):
            yield
    finally:
        bar.finished.set()
        bar.join()


class _Bar(Thread):
    """A thread of its own, so that it shows and its clock runs during a stage that says nothing."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.finished = Event()
        self._latest: tuple[str, float | None] = ("Working", None)

    def hear(self, stage: str, share_done: float | None) -> None:
        self._latest = stage, share_done

    def run(self) -> None:
        if self.finished.wait(_QUIET_SECONDS):
            return
        from tqdm import tqdm

        # Some terminals give their size as 0, and tqdm would then draw nothing.
        columns, lines = shutil.get_terminal_size()
        with tqdm(
            total=1,
            leave=False,
            bar_format="{desc}",
            file=sys.stderr,
            ncols=columns - 1,
            nrows=lines,
        ) as drawn:
            while not self.finished.wait(_SECONDS_BETWEEN_DRAWINGS):
                stage, share_done = self._latest
                measure = "" if share_done is None else " {percentage:3.0f}%|{bar}|"
                drawn.bar_format = "{desc}" + measure + " {elapsed}"
                drawn.n = min(max(share_done or 0, 0), 1)
                drawn.set_description_str(_CONTROLS.sub(" ", stage))
