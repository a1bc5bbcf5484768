import errno
import shutil
import signal
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from qrcore.errors import InputError
from workbook.template import write_template
from workbook.writing.safely import check_destination, replacing, write_results

FORMAT_1 = Path(__file__).parents[2] / "compatibility" / "format-1.xlsx"


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(b"old")
    return path


def assert_untouched(old):
    assert [*old.parent.iterdir()] == [old]
    assert old.read_bytes() == b"old"


def test_the_file_changes_only_once_the_new_one_is_complete(old):
    old.chmod(0o600)
    mode = old.stat().st_mode
    with replacing(old) as file:
        file.write(b"new")
        assert old.read_bytes() == b"old"
    assert (old.read_bytes(), old.stat().st_mode) == (b"new", mode)
    assert [*old.parent.iterdir()] == [old]


def test_an_interruption_leaves_the_old_file_and_nothing_else(old):
    with pytest.raises(KeyboardInterrupt), replacing(old) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert_untouched(old)


def test_a_full_disk_is_reported_plainly(old):
    with pytest.raises(InputError, match="No space left"), replacing(old):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert_untouched(old)


def test_a_file_that_windows_will_not_replace_is_said_to_be_open(old, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match="open in Excel, close it"), replacing(old) as file:
        file.write(b"new")
    assert_untouched(old)


@pytest.mark.parametrize("owner_file", ["~$plan.xlsx", ".~lock.plan.xlsx#"])
def test_a_file_that_is_open_is_known_by_its_owner_file(old, owner_file):
    old.with_name(owner_file).touch()
    with pytest.raises(InputError, match="is open in Excel"):
        check_destination(old)


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege there")
def test_the_input_is_known_under_another_name(old, link):
    other = old.with_name("other.xlsx")
    link(other, old)
    with pytest.raises(InputError, match="is your input"):
        check_destination(other, [old])


def test_folders_are_refused(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        check_destination(tmp_path)
    with pytest.raises(InputError, match="There is no folder"):
        check_destination(tmp_path / "missing" / "plan.xlsx")


def write_csv(file):
    file.write(b"a,1")


def write_zip(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("sheet.xml", "1")


def test_a_file_that_is_not_ours_is_kept(old):
    kept = write_results(old, write_zip)
    assert (kept.name, kept.read_bytes(), zipfile.is_zipfile(old)) == (
        "plan-kept.xlsx",
        b"old",
        True,
    )


@pytest.mark.parametrize("write", [write_csv, write_zip])
def test_results_are_replaced_until_they_are_changed(tmp_path, write):
    path = tmp_path / "plan"
    assert [write_results(path, write) for _ in range(2)] == [None, None]
    if write is write_zip:
        with zipfile.ZipFile(path, "a") as archive:  # this leaves the seal in place
            archive.writestr("notes.xml", "mine")
    else:
        path.write_bytes(b"a,2")
    edited = path.read_bytes()
    assert write_results(path, write).read_bytes() == edited


@pytest.mark.parametrize("is_saved_again", [False, True])
def test_results_of_format_1_are_replaced_unless_saved_again(old, is_saved_again):
    shutil.copyfile(FORMAT_1, old)
    if is_saved_again:
        openpyxl.load_workbook(old).save(old)
    assert (write_results(old, write_zip) is not None) == is_saved_again


def test_a_template_is_not_results(tmp_path):
    write_template(path := tmp_path / "a.xlsx")
    assert write_results(path, write_zip).name == "a-kept.xlsx"


def test_the_old_file_gets_its_name_back_if_the_new_one_cannot_take_it(old, monkeypatch):
    monkeypatch.setattr(Path, "replace", lambda *_: signal.default_int_handler(2, None))
    with pytest.raises(KeyboardInterrupt):
        write_results(old, write_csv)
    assert_untouched(old)
