import io
import sys
import threading

import pytest

from addin.cli import terminal
from qrcore import progress


def test_a_terminal_that_cannot_show_a_name_still_gets_the_report():
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    terminal.say("σ", stream)
    assert stream.buffer.getvalue().strip() == b"\\u03c3"


class Screen(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty, self.has_bar = lambda: is_terminal, threading.Event()

    def write(self, text):
        if "Writing Policy  50%" in text:
            self.has_bar.set()
        return super().write(text)


def test_long_work_shows_a_bar_on_a_terminal_and_wipes_it(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Screen(is_terminal=True))
    monkeypatch.setattr(terminal, "_QUIET_SECONDS", 0)
    with terminal.progress_bar():
        progress.report("Writing Policy", 0.5)
        assert screen.has_bar.wait(60)
    assert screen.getvalue().endswith(" \r")


@pytest.mark.parametrize(("is_terminal", "quiet_seconds"), [(True, 600), (False, 0)])
def test_quick_work_and_a_pipe_get_no_bar(monkeypatch, is_terminal, quiet_seconds):
    monkeypatch.setattr(sys, "stderr", screen := Screen(is_terminal))
    monkeypatch.setattr(terminal, "_QUIET_SECONDS", quiet_seconds)
    with terminal.progress_bar():
        progress.report("Writing Policy", 0.5)
        screen.has_bar.wait(0.3)
    assert screen.getvalue() == ""
