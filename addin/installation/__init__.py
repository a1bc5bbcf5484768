"""The commands install, uninstall and doctor. Each prints, and returns the exit status."""

from pathlib import Path

from addin.cli.terminal import say
from addin.installation.checks import findings
from addin.installation.places import Places, places, this_python
from addin.xlam.package import FILE_NAME, build
from addin.xlam.sources import mac_script
from qrcore.errors import QRError
from workbook.writing.safely import replacing

_NO_EXCEL = """\
Excel runs on Windows and macOS only, so there is no add-in to install here.
The command line does the same work:
  qrsolve template inventory.xlsx   writes a workbook to fill in
  qrsolve solve inventory.xlsx      writes the plan beside it
To build the add-in's file all the same: qrsolve install --to FOLDER"""


def install(to: Path | None) -> int:
    usual = places()
    script = usual.script if usual else None
    target = usual if to is None else Places(to / FILE_NAME, script and to / script.name)
    if target is None:
        say(_NO_EXCEL)
        return 1
    try:
        python = this_python()
        _write(target.addin, build(python))
        if target.script:
            _write(target.script, mac_script(python).encode("ascii"))
    except QRError as refusal:
        say(str(refusal))
        return 1
    say(f"It starts this Python: {python.interpreter}")
    if to is None:
        say("Close Excel and open it again. It will have a QR Solve tab.")
    elif script:
        say(f"The buttons work once {script.name} is in {script.parent}")
    return 0


def uninstall() -> int:
    target = places()
    paths = [path for path in (target.addin, target.script) if path] if target else []
    installed = [path for path in paths if path.exists()]
    for path in installed:
        try:
            path.unlink()
        except OSError:
            say(f"{path} could not be removed. Close Excel and try again.")
            return 1
        say(f"Removed {path}")
    if not installed:
        say("The add-in is not installed, so there is nothing to remove.")
    return 0


def doctor() -> int:
    failed = False
    for finding in findings(places()):
        say(f"{'FAILED' if finding.cure else 'ok':<7}{finding.text}")
        if finding.cure:
            say(f"{'':<7}{finding.cure}")
            failed = True
    return int(failed)


def doctors_verdict() -> str:
    """For the ribbon's message box, which has no room for every finding."""
    found = [*findings(places())]
    if failures := [f"{each.text} {each.cure}" for each in found if each.cure]:
        raise QRError(" ".join(failures))
    return "\n".join(["Nothing is wrong with the installation.", "", *(f.text for f in found)])


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            file.write(content)
    except (OSError, QRError):
        raise QRError(
            f"{path} could not be written. Close Excel, make sure that you may write to that "
            "folder, and try again."
        ) from None
    say(f"Wrote {path}")
