import shlex
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from addin.cli.shell import command_line, quoted, users_shell


@given(st.lists(st.text("a é'\"\\$`!%&;*~#=-\n")))
def test_a_posix_shell_gets_the_same_words_back(words):
    assert shlex.split(command_line(words, "posix")) == ["qrsolve", *words]


@pytest.mark.parametrize(
    ("word", "for_cmd", "for_powershell"),
    [
        ("--holding-rate", "--holding-rate", "--holding-rate"),
        (r"C:\data\a.csv", r"C:\data\a.csv", r"C:\data\a.csv"),
        ("20%", "20%", "20%"),
        ("1e3", '"1e3"', '"1e3"'),
        ("R&D; cost=Unit price", '"R&D; cost=Unit price"', '"R&D; cost=Unit price"'),
        ("Cost $(calc)=it's", '"Cost $(calc)=it\'s"', "'Cost $(calc)=it''s'"),
        ("a %PATH% b", '"a "^%"PATH"^%" b"', "'a %PATH% b'"),
        ('5" & calc', '"5"" & calc"', "'5\" & calc'"),
        ("a b\\", '"a b\\\\"', "'a b\\'"),
    ],
)
def test_the_shells_of_windows(word, for_cmd, for_powershell):
    assert (quoted(word, "cmd"), quoted(word, "powershell")) == (for_cmd, for_powershell)


@pytest.mark.parametrize(
    ("variables", "shell"),
    [({"PROMPT": "$P$G"}, "cmd"), ({}, "powershell"), ({"MSYSTEM": "MINGW64"}, "posix")],
)
def test_the_shell_on_windows_is_told_from_its_variables(monkeypatch, variables, shell):
    monkeypatch.setattr(sys, "platform", "win32")
    assert users_shell(variables) == shell


def test_python_with_a_module_is_offered_to_those_who_started_it_so(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["site-packages/addin/__main__.py"])
    monkeypatch.setattr(sys, "executable", r"C:\My Python\python.exe")
    assert command_line(["solve"], "powershell") == r'& "C:\My Python\python.exe" -m addin solve'


@pytest.mark.parametrize("is_on_path", [True, False])
def test_a_program_that_is_not_on_the_path_keeps_its_folder(monkeypatch, tmp_path, is_on_path):
    program = tmp_path / ("qrsolve.exe" if sys.platform == "win32" else "qrsolve")
    program.touch(0o755)
    monkeypatch.setattr(sys, "argv", [str(program)])
    monkeypatch.setenv("PATH", str(tmp_path if is_on_path else tmp_path.parent))
    assert shlex.split(command_line([], "posix")) == ["qrsolve" if is_on_path else str(program)]
