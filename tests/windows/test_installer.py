"""The double-click installer, doctor, the command line and uninstall, as real processes."""

import csv
import json

import pytest

from tests.harness import example


def assert_healthy(user):
    status, printed = user.qrsolve("doctor")
    assert status == 0, printed
    assert "DLL started the server" in printed
    assert [path.name for path in user.environment.parent.iterdir()] == ["python"]


def test_a_fresh_install_is_healthy(user):
    assert user.addin.is_file()
    assert_healthy(user)


def test_the_command_line_on_a_path_with_spaces_and_accents(user):
    folder = user.home / "Bestände à Łódź"
    folder.mkdir()
    file = folder / "mon stock été.xlsx"
    assert user.qrsolve("template", file, "--example")[0] == 0
    status, printed = user.qrsolve("solve", file)
    assert status == 0, printed
    status, printed = user.qrsolve("solve", folder / "mon stock été-solved.xlsx", "--json")
    assert json.loads(printed)["total_cost"] == pytest.approx(example.TOTAL_COST, abs=0.01)


def test_the_order_list_as_a_file_for_an_erp(user):
    file, orders = user.home / "stock room.xlsx", user.home / "à commander.csv"
    assert user.qrsolve("template", file, "--example", "stockroom")[0] == 0
    status, printed = user.qrsolve("orders", file, "--out", orders)
    assert status == 0, printed
    with orders.open(encoding="utf-8-sig", newline="") as lines:
        headings, *rows = csv.reader(lines)
    assert rows
    assert all(len(row) == len(headings) for row in rows)


def test_an_update_that_fails_leaves_the_install_working(user):
    (wheel,) = (user.unpacked / "wheels").glob("scipy-*")
    before = user.addin.read_bytes()
    aside = wheel.rename(user.home / wheel.name)
    try:
        status, printed = user.double_click()
    finally:
        aside.rename(wheel)
    assert status == 1
    assert "scipy" in printed
    assert "Done." not in printed
    assert user.addin.read_bytes() == before
    assert_healthy(user)


def test_a_crash_is_not_taken_for_success(user):
    script = user.unpacked / "addin" / "installation" / "environment.py"
    before = script.read_bytes()
    script.write_bytes(b"import os; os._exit(-1073741819)")
    try:
        status, printed = user.double_click()
    finally:
        script.write_bytes(before)
    assert status == 1
    assert "Done." not in printed


def test_an_update_replaces_the_environment(user):
    (user.environment / "from before").touch()
    status, printed = user.double_click()
    assert status == 0, printed
    assert "Done." in printed
    assert not (user.environment / "from before").exists()
    assert_healthy(user)


def test_uninstall(user):
    assert user.qrsolve("uninstall")[0] == 0
    assert not user.addin.exists()
    status, printed = user.qrsolve("doctor")
    assert status == 1
    assert "missing" in printed
    assert user.qrsolve("install")[0] == 0
