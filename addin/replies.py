"""What Excel is told when something fails: one line of words, never a traceback."""

from collections.abc import Callable

from qrcore.errors import QRError

# The VBA tells a problem from an answer by this beginning.
PROBLEM = "QR Solve: "

_APPLE_EVENT_TIMED_OUT = -1712


def explained(failure: Exception) -> str:
    text = " ".join(str(failure).split())
    if isinstance(failure, QRError):
        return PROBLEM + text
    if getattr(failure, "errornumber", None) == _APPLE_EVENT_TIMED_OUT:
        return (
            f"{PROBLEM}Excel did not answer. If a cell is being edited, press Enter or Esc. "
            "Close any open dialog, and try again."
        )
    return (
        f"{PROBLEM}This could not be finished ({type(failure).__name__}: {text[:300]}). "
        "Close any open dialog and try again. If it fails again, press Doctor on the "
        "QR Solve tab."
    )


def reply(work: Callable[[], str | None]) -> str:
    try:
        return work() or ""
    except Exception as failure:
        return explained(failure)
