"""Keeps Excel still while we work, shows progress, and puts everything back afterwards."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic

import xlwings as xw

from qrcore import progress

_SECONDS_BETWEEN_UPDATES = 0.5


@contextmanager
def working(app: xw.App) -> Iterator[None]:
    # A stack, so that one setting that cannot be restored does not stop the others.
    with ExitStack() as undo:
        undo.callback(setattr, app, "status_bar", False)
        if app.calculation == "manual":
            app.calculate()  # else inputs that are formulas could be out of date
        for setting, value in (
            ("screen_updating", False),
            ("enable_events", False),
            ("calculation", "manual"),
        ):
            undo.enter_context(app.properties(**{setting: value}))
        undo.enter_context(progress.listening(_StatusBar(app)))
        yield


class _StatusBar:
    """Shows each stage when it first comes up, and after that only twice a second."""

    def __init__(self, app: xw.App) -> None:
        self._app = app
        self._stages_seen: set[str] = set()
        self._shown_at = monotonic()

    def __call__(self, stage: str, share_done: float | None) -> None:
        if stage in self._stages_seen and monotonic() - self._shown_at < _SECONDS_BETWEEN_UPDATES:
            return
        self._stages_seen.add(stage)
        self._shown_at = monotonic()
        share = "" if share_done is None else f" {share_done:.0%}"
        self._app.status_bar = f"QR Solve: {stage}...{share}"
