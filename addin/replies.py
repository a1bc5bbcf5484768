"""What Excel is told when something fails: one line of words, never a traceback."""

from collections.abc import Callable

from qrcore.errors import QRError

# The VBA tells a problem from an answer by this beginning.
PROBLEM = "QR Solve: "


def explained(failure: Exception) -> str:
    text = " ".join(str(failure).split())
    if isinstance(failure, QRError):
        return PROBLEM + text
    return (
        f"{PROBLEM}This could not be finished ({type(failure).__name__}: {text[:300]}). "
        'Close any open dialog and try again. If it fails again, run "qrsolve doctor".'
    )


def reply(work: Callable[[], str | None]) -> str:
    try:
        return work() or ""
    except Exception as failure:
        return explained(failure)
