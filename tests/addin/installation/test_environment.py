"""Building the add-in's Python beside the old one, with each step's process stood in for."""

import ast
import subprocess
import sys
import time
from pathlib import Path

import pytest

from addin.installation import environment

CRASH = -1073741819  # an access violation, as cmd.exe shows it


@pytest.fixture
def home(tmp_path):
    home = tmp_path / "QR Solve"
    (home / "python").mkdir(parents=True)
    (home / "python" / "old").touch()
    return home


@pytest.fixture
def install(home, tmp_path, monkeypatch):
    """Returns the status and the commands. The first that holds `failing` crashes."""

    def run(failing=None):
        commands = []

        def call(command):
            commands.append(" ".join(map(str, command)))
            if failing and failing in commands[-1]:
                return CRASH
            if "venv" in command:
                command[-1].mkdir()
                (command[-1] / "qrsolve-9-py3-none-any.whl").touch()
            return 0

        monkeypatch.setattr(subprocess, "call", call)
        monkeypatch.setattr(time, "sleep", lambda _: None)
        return environment.main(tmp_path, home), commands

    return run


def files(home):
    return [path.relative_to(home).as_posix() for path in home.glob("*/*")]


def test_an_update_replaces_the_old_environment(install, home):
    status, commands = install()
    assert status == 0
    assert files(home) == ["python/qrsolve-9-py3-none-any.whl"]
    assert f"{home}/python/Scripts/python.exe -I -m addin install" in commands


@pytest.mark.parametrize(
    "step", ["-m venv", "--wheel-dir", "--only-binary", "addin.trial", "addin install"]
)
def test_a_failure_leaves_the_old_environment(install, home, capsys, step):
    assert install(failing=step)[0] == 1
    assert files(home) == ["python/old"]
    assert "is unchanged" in capsys.readouterr().out


def test_a_failed_check_is_no_success(install):
    assert install(failing="addin doctor")[0] == 1


def test_a_switch_that_was_cut_off_is_undone(install, home):
    (home / "python").rename(home / "python-old")
    assert install(failing="--wheel-dir")[0] == 1
    assert files(home) == ["python/old"]


def test_an_environment_in_use_is_left_alone(install, home, monkeypatch, capsys):
    def in_use(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "rename", in_use)
    assert install()[0] == 1
    assert files(home) == ["python/old"]
    assert "Close Excel" in capsys.readouterr().out


def test_a_virus_scanner_that_holds_the_new_files_is_waited_for(install, home, monkeypatch):
    rename, is_held = Path.rename, iter([True] * 5)

    def scanned(folder, to):
        if folder.name == "python-new" and next(is_held, False):
            raise PermissionError
        rename(folder, to)

    monkeypatch.setattr(Path, "rename", scanned)
    assert install()[0] == 0
    assert files(home) == ["python/qrsolve-9-py3-none-any.whl"]


def test_a_folder_of_wheels_is_the_only_source(install, tmp_path):
    (tmp_path / "wheels").mkdir()
    with_pip = [command for command in install()[1] if "-m pip" in command]
    assert all("--no-index" in command for command in with_pip)
    assert all(f"--find-links {tmp_path}/wheels" in command for command in with_pip[:2])


def test_it_needs_only_the_standard_library():
    tree = ast.parse(Path(environment.__file__).read_text(encoding="utf-8"))
    imported = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    imported |= {node.names[0].name for node in ast.walk(tree) if isinstance(node, ast.Import)}
    assert imported <= sys.stdlib_module_names
