import errno
from pathlib import Path

import pytest

from qrcore.errors import InputError
from workbook.writing.safely import check_destination, replacing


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
