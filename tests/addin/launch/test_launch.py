"""What the programs that Excel starts do, apart from solving."""

import atexit
import fcntl
import runpy
import sys
import tempfile
import unicodedata
from importlib import import_module, reload
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import openpyxl
import pytest
import xlwings as xw

import addin.excel
from tests.harness import mac, windows


def names_in(path):
    return {cell for row in openpyxl.load_workbook(path)["Components"].values for cell in row}


def test_xlwings_may_not_kill_excels_or_run_macros_at_exit(monkeypatch):
    windows.engine()
    hooks = {sys.modules["xlwings._xlwindows"].cleanup, mac.engine().cleanup}
    monkeypatch.setattr(atexit, "unregister", hooks.remove)
    reload(addin.excel)
    assert not hooks


def test_the_windows_server_leaves_the_workbooks_folder_and_serves(monkeypatch, tmp_path):
    windows.engine()
    served = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["", "{a class id}"])
    monkeypatch.setattr(
        xw.com_server, "serve", lambda class_id: served.append((class_id, Path.cwd()))
    )
    runpy.run_path(import_module("addin.launch.windows").__file__, run_name="__main__")
    assert served == [("{a class id}", Path(sys.prefix).resolve())]


def test_templates_on_windows(monkeypatch, tmp_path):
    windows.engine()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    template = import_module("addin.launch.windows").template
    assert "Base unit" not in names_in(template("blank"))
    assert all("Base unit" in names_in(template("example")) for _ in range(2))
    assert openpyxl.load_workbook(template("stockroom"))["Suppliers"]["A8"].value


def test_templates_on_macos_lie_inside_excels_sandbox(monkeypatch, tmp_path, capsys):
    mac.engine()
    monkeypatch.setenv("HOME", str(tmp_path))
    import_module("addin.launch.mac").main(["template", "example"])
    path = Path(capsys.readouterr().out.strip())
    assert path.is_relative_to(tmp_path / "Library/Containers/com.microsoft.Excel/Data")
    assert "Base unit" in names_in(path)


def test_on_macos_a_second_press_must_wait_for_the_first(monkeypatch):
    mac.engine()
    launcher, refused = import_module("addin.launch.mac"), []

    def second_press(*_):
        with Path(launcher.__file__).open() as turn, pytest.raises(BlockingIOError):
            fcntl.flock(turn, fcntl.LOCK_EX | fcntl.LOCK_NB)
        refused.append(True)

    monkeypatch.setattr(launcher, "_open_book", MagicMock())
    monkeypatch.setattr(launcher.buttons, "press", second_press)
    launcher.main(["solve", "Book1"])
    assert refused


def test_on_macos_an_excel_that_does_not_answer_is_explained(monkeypatch):
    mac.engine()
    launcher, excel = import_module("addin.launch.mac"), MagicMock()
    timed_out = mac.CommandError("Apple event timed out.")
    timed_out.errornumber = -1712
    monkeypatch.setattr(launcher, "_open_book", MagicMock(side_effect=timed_out))
    monkeypatch.setattr(xw, "apps", SimpleNamespace(active=excel))
    launcher.main(["solve", "Book1"])
    assert "If a cell is being edited, press Enter" in excel.alert.call_args.args[0]


class Books(dict):
    def __iter__(self):
        return iter(self.values())


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_macos_finds_the_workbook_by_its_whole_name(monkeypatch, form):
    mac.engine()
    launcher, pressed = import_module("addin.launch.mac"), []
    books = Books(
        {name: SimpleNamespace(name=name, app=MagicMock()) for name in ("Zoë", "Zoë=1 & 2%;'.xlsx")}
    )
    monkeypatch.setattr(xw, "apps", [SimpleNamespace(books=books)])
    monkeypatch.setattr(launcher.buttons, "press", lambda _, book, __: pressed.append(book.name))
    launcher.main(["solve", unicodedata.normalize(form, "Zoë=1 & 2%;'.xlsx")])
    assert pressed == ["Zoë=1 & 2%;'.xlsx"]
