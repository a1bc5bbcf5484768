"""Text and a progress bar for a terminal."""

import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from qrcore import progress

# A cell's text could otherwise move the cursor, change colours or reverse the digits after it.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_QUIET_SECONDS = 1.0


def say(text: str, stream: TextIO | None = None) -> None:
    """Print whatever the text holds, in whatever the terminal can show."""
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    printable = _CONTROLS.sub(" ", text).encode(encoding, "backslashreplace").decode(encoding)
    print(printable, file=stream, flush=True)


@contextmanager
def progress_bar() -> Iterator[None]:
    """Shows progress on a terminal once the work has taken a while, and leaves no trace."""
    bar = _Bar()
    try:
        with progress.listening(bar.show if sys.stderr.isatty() else None):
            yield
    finally:
        bar.close()


class _Bar:
    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET_SECONDS
        self._drawn: Any = None
        self._stage: str | None = None

    def show(self, stage: str, share_done: float | None) -> None:
        now = time.monotonic()
        if now < self._due and (self._drawn is None or stage == self._stage):
            return
        if self._drawn is None:
            from tqdm import tqdm

            self._drawn = tqdm(total=1, leave=False, bar_format="{desc}", file=sys.stderr)
        measure = "" if share_done is None else " {percentage:3.0f}%|{bar}|"
        self._drawn.bar_format = "{desc}" + measure + " {elapsed}"
        self._drawn.n = min(max(share_done or 0, 0), 1)
        self._drawn.set_description_str(_CONTROLS.sub(" ", stage))
        self._due, self._stage = now + 0.1, stage

    def close(self) -> None:
        if self._drawn is not None:
            self._drawn.close()
