"""Lets long work say how far it has got, to whoever is listening."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send progress to `listener` meanwhile; None silences the work done within."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(stage: str, share_done: float | None = None) -> None:
    """Announce a stage. It may be announced many times, so a costly listener should throttle."""
    if listener := _listener.get():
        listener(stage, share_done)
