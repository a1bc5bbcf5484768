"""Install, uninstall and doctor, on temporary folders laid out as on Windows and macOS."""

import ctypes
import json
import locale
import platform
import re
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path
from types import SimpleNamespace

import pytest

from addin import buttons, installation
from addin.installation import checks
from addin.replies import reply
from addin.xlam import sources
from addin.xlam.package import built_for
from addin.xlam.stock import DLLS

ROOT = Path(__file__).parents[3]
REAL_PYTHON = sys.executable
PLACES = {
    "Windows": "AppData/Roaming/Microsoft/Excel/XLSTART/qrsolve.xlam",
    "Darwin": "Library/Group Containers/UBF8T346G9.Office/User Content.localized/"
    "Startup.localized/Excel/qrsolve.xlam",
}
SCRIPT = "Library/Application Scripts/com.microsoft.Excel/qrsolve.applescript"


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A user's folder with a virtual environment in it, whose Python does as it is told."""
    home = tmp_path / "Zoë & O'Neil; 100%=x"
    python = home / "env" / "Scripts" / "python.exe"
    python.parent.mkdir(parents=True)
    behave(python, 'printf "%s " "$@" >> "$0.asked"')
    for name in DLLS.values():
        (home / "env" / name).touch()
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("APPDATA", str(home / "AppData" / "Roaming"))
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")
    return home


@pytest.fixture(params=PLACES)
def addin(request, home, monkeypatch):
    """Where the add-in belongs, on each system in turn."""
    monkeypatch.setattr(platform, "system", lambda: request.param)
    return home / PLACES[request.param]


on_windows = pytest.mark.parametrize("addin", ["Windows"], indirect=True)
on_macos = pytest.mark.parametrize("addin", ["Darwin"], indirect=True)


def behave(python, shell_line):
    python.write_text(f"#!/bin/sh\n{shell_line}\n")
    python.chmod(0o755)


def diagnosis(capsys):
    """What doctor says of the one link that is broken."""
    capsys.readouterr()
    assert installation.doctor() == 1
    (failure,) = re.findall(r"FAILED +(.*\n.*)", capsys.readouterr().out)
    assert f"{sources.command_line(sys.executable)} install" in failure or "afresh" in failure
    return failure


def test_install_can_be_repeated_and_undone(addin, home):
    before = {path for path in home.rglob("*") if path.is_file()}
    assert [installation.install(None), installation.install(None)] == [0, 0]
    assert list(addin.parent.iterdir()) == [addin]  # Excel opens whatever lies here
    assert built_for(addin).interpreter == sys.executable
    assert [installation.uninstall(), installation.uninstall()] == [0, 0]
    assert {path for path in home.rglob("*") if path.is_file()} == before


def test_doctor_tries_the_recorded_python_as_excel_starts_it(addin, monkeypatch, capsys):
    installation.install(None)
    recorded = sys.executable
    monkeypatch.setattr(sys, "executable", REAL_PYTHON)
    assert installation.doctor() == 0
    assert "FAILED" not in capsys.readouterr().out
    trial = "-E -P -m addin.trial"
    through_the_dll = f"-E -P -m addin.installation.dll {Path(recorded).parents[1]}"
    asked = {"Windows": f"{trial} windows {through_the_dll} ", "Darwin": f"{trial} mac "}
    assert Path(f"{recorded}.asked").read_text() == asked[platform.system()]


@on_windows
def test_doctor_finds_a_server_that_the_dll_cannot_start(addin, capsys):
    installation.install(None)
    behave(Path(sys.executable), 'case "$*" in *.dll*) echo "Access is denied." >&2; exit 1; esac')
    assert "could not start the server: Access is denied." in diagnosis(capsys)


def test_the_ribbons_doctor_gives_a_verdict_or_the_cure(addin):
    assert "-m addin install" in reply(buttons.doctor)
    assert reply(buttons.doctor).startswith("QR Solve: The add-in is missing")
    installation.install(None)
    assert reply(buttons.doctor).startswith("Nothing is wrong")


def test_the_whole_command_runs_in_a_shell(home):
    subprocess.run(f"{sources.command_line(sys.executable)} doctor", shell=True, check=True)
    assert Path(f"{sys.executable}.asked").read_text() == "-E -P -m addin doctor "


def test_doctor_finds_a_missing_or_damaged_add_in(addin, capsys):
    assert "missing" in diagnosis(capsys)
    installation.install(None)
    addin.write_bytes(addin.read_bytes()[:999])
    assert "damaged" in diagnosis(capsys)


def test_doctor_finds_an_old_add_in(addin, monkeypatch, capsys):
    installation.install(None)
    monkeypatch.setattr(sources, "version", lambda _: "99.0")
    assert "another version" in diagnosis(capsys)


def test_doctor_finds_a_python_that_is_gone_or_broken(addin, capsys):
    installation.install(None)
    python = Path(sys.executable)
    behave(python, "printf 'Traceback\\nNo module named scipy\\n' >&2; exit 1")
    assert "failed: No module named scipy" in diagnosis(capsys)
    python.chmod(0o644)
    assert "could not be run" in diagnosis(capsys)
    python.unlink()
    assert "moved or removed" in diagnosis(capsys)


@on_windows
def test_doctor_finds_a_missing_dll(addin, home, capsys):
    installation.install(None)
    assert built_for(addin).dll_folder == str(home / "env")
    (home / "env" / DLLS[32]).unlink()
    assert "DLLs are missing" in diagnosis(capsys)


@on_macos
def test_the_script_names_this_python_and_doctor_misses_it(addin, home, capsys):
    installation.install(None)
    script = (home / SCRIPT).read_text(encoding="ascii")
    code_points = re.search(r"string id \{([\d, ]+)\}", script)[1]
    assert "".join(chr(int(each)) for each in code_points.split(",")) == sys.executable
    assert re.findall(r"(?m)^on (\w+)\(\w", script) == ["startPython", "askPython"]
    (home / SCRIPT).unlink()
    assert "script" in diagnosis(capsys)


@on_macos
def test_the_scripts_shell_line_shows_why_python_failed(addin, home, tmp_path):
    """Its AppleScript is only text joined with &, which is joined here in the same way."""
    installation.install(None)
    script = (home / SCRIPT).read_text(encoding="ascii")
    behave(Path(sys.executable), "printf 'Traceback\\nNo $(module) scipy\\n' >&2; exit 1")
    behave(tmp_path / "osascript", 'for last; do :; done; printf %s "$last"')
    known = {"pythonPath()": shlex.quote(sys.executable), "buttonName": "solve", "bookName": "x"}
    known["shownPath"] = shlex.quote(known["pythonPath()"])
    for name, start in (
        ("launcher()", "return(?= pythonPath)"),
        ("job", "set job to"),
        ("failure", "set failure to"),
    ):
        parts = re.findall(r'"(?:\\.|[^"\\])*"|[\w()]+', re.search(f"{start} (.*)", script)[1])
        known[name] = "".join(known.get(part) or json.loads(part) for part in parts)
    line = f"PATH={tmp_path}:$PATH; {known['job']} || {known['failure']}"
    shown = subprocess.run(line, shell=True, check=True, capture_output=True).stdout.decode()
    assert shown.startswith("Python said: No $(module) scipy.")
    assert shown.endswith(f"{sources.command_line(sys.executable)} doctor")


def test_an_add_in_that_excel_holds_open_is_left_whole(addin, monkeypatch, capsys):
    installation.install(None)
    before = addin.read_bytes()
    unlink = Path.unlink

    def locked(path, *arguments):
        if addin in (path, *arguments):
            raise PermissionError
        unlink(path)

    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr(Path, "unlink", locked)
    capsys.readouterr()
    assert [installation.install(None), installation.uninstall()] == [1, 1]
    assert capsys.readouterr().out.count("Close Excel") == 2
    assert [path.read_bytes() for path in addin.parent.iterdir()] == [before]


def test_to_a_folder_installs_nothing(addin, home, tmp_path):
    assert installation.install(tmp_path / "new" / "folder") == 0
    assert built_for(tmp_path / "new" / "folder" / "qrsolve.xlam").interpreter == sys.executable
    assert [path.name for path in home.iterdir()] == ["env"]


@on_windows
@pytest.mark.parametrize("folder", ["Łukasz", "$(x)"])
def test_a_path_that_the_dll_cannot_take_is_shortened_or_refused(addin, home, monkeypatch, folder):
    def shorten_to(short):
        def get_short_path(_, buffer, __):
            buffer.value = short
            return len(short)

        kernel32 = SimpleNamespace(GetShortPathNameW=get_short_path)
        monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)

    monkeypatch.setattr(sys, "executable", str(home / "env" / folder / "python.exe"))
    shorten_to(sys.executable)
    assert installation.install(None) == 1
    shorten_to("/UKASZ~1/python.exe")
    assert installation.install(None) == 0
    assert built_for(addin).interpreter == "/UKASZ~1/python.exe"


@on_windows
def test_the_stores_python_is_refused(addin, monkeypatch, capsys):
    monkeypatch.setattr(sys, "base_prefix", "C:\\Program Files\\WindowsApps\\Python.3.13")
    assert installation.install(None) == 1
    assert "install-windows.cmd" in capsys.readouterr().out
    assert not addin.exists()


@on_windows
def test_a_python_for_arm_or_without_the_dlls_is_refused(addin, home, monkeypatch, capsys):
    with monkeypatch.context() as on_arm:
        on_arm.setattr(sysconfig, "get_platform", lambda: "win-arm64")
        assert installation.install(None) == 1
    assert "x64 Python" in capsys.readouterr().out
    (home / "env" / DLLS[64]).unlink()
    assert installation.install(None) == 1
    assert DLLS[64] in capsys.readouterr().out
    assert not addin.exists()


def test_on_linux_install_explains_the_command_line(home, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(platform, "system", lambda: "Linux")
    assert installation.install(None) == 1
    assert "qrsolve solve" in capsys.readouterr().out
    assert installation.uninstall() == 0
    assert installation.install(tmp_path) == 0
    assert built_for(tmp_path / "qrsolve.xlam")
    assert installation.install(tmp_path / "qrsolve.xlam" / "not a folder") == 1


def test_the_trial_solve_ignores_code_beside_a_workbook(tmp_path, monkeypatch):
    for name in ("workbook", "addin", "numpy"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the stray file ran')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert [finding.cure for finding in checks.findings(None)] == ["", ""]
    monkeypatch.setattr(checks, "SAFE_FLAGS", ())
    assert "the stray file ran" in [*checks.findings(None)][1].text


def test_the_double_click_script_is_sound_as_text():
    script = (ROOT / "addin" / "install-windows.cmd").read_bytes().decode("ascii")
    assert script.count("\n") == script.count("\r\n")
    assert set(re.findall(r"goto (\w+)", script)) == set(re.findall(r"(?m)^:(\w+)", script))
    outside_quotes = re.sub(r'"[^"\r]*"', "", script)
    assert "%" not in outside_quotes
    assert "(" not in outside_quotes
    assert "if errorlevel" not in outside_quotes  # which misses a crash
    assert "qrsolve.exe" not in script
    assert "Unblock" in script


@pytest.mark.parametrize(
    ("built_for", "status"), [("win-amd64", 0), ("win-arm64", 1), ("win32", 1)]
)
def test_the_double_click_script_takes_only_an_x64_python(monkeypatch, built_for, status):
    script = (ROOT / "addin" / "install-windows.cmd").read_text(encoding="ascii")
    (test,) = re.findall(r'set "SUITS=(.*)"', script)
    monkeypatch.setattr(sysconfig, "get_platform", lambda: built_for)
    with pytest.raises(SystemExit) as ended:
        exec(test)
    assert ended.value.code == status
    assert "--architecture x64" in script
