from unittest.mock import MagicMock, PropertyMock

from addin.excel import state
from qrcore import progress


def test_a_flood_of_progress_reaches_the_status_bar_twice_a_second(monkeypatch):
    app, status_bar, now = MagicMock(), PropertyMock(), 0.0
    type(app).status_bar = status_bar
    monkeypatch.setattr(state, "monotonic", lambda: now)
    with state.working(app):
        for step in range(1024):
            now = step / 1024
            progress.report("Solving", now)
    shown = [call.args[0] for call in status_bar.mock_calls]
    assert shown == ["QR Solve: Solving... 0%", "QR Solve: Solving... 50%", False]
