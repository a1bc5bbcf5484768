"""The built file, read back by tools other than the one that wrote it."""

import re
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
import pyvbaanalysis
from pyopenvba import ExcelFile

from addin.xlam import package, sources, stock
from addin.xlam.wrappers import formulas
from qrcore.errors import QRError
from tests.harness.vba import modules_in

ROOT = Path(__file__).parents[3]


def buttons(built):
    with ZipFile(built) as parts:
        ribbon = ElementTree.fromstring(parts.read("customUI/customUI.xml"))
    return [each.attrib for each in ribbon.iterfind(".//{*}button")]


def test_oletools_reads_back_our_code_and_none_of_the_stock_modules(built, python):
    found, written = modules_in(built), sources.vba_modules(python)
    assert set(found) == {*written, "Sheet2"}
    assert all(found[name].endswith(code) for name, code in written.items())


def test_the_code_is_within_vbas_limits(built):
    for code in modules_in(built).values():
        assert code.isascii()
        assert max(map(len, code.splitlines())) < 1024
        assert not re.search(r"(.* _\r\n){25}", code)


@pytest.mark.parametrize(
    "constants",
    [{"Mac": False, "Win64": True}, {"Mac": False, "Win64": False}, {"Mac": True, "Win64": False}],
    ids=["Windows 64", "Windows 32", "macOS"],
)
def test_static_analysis_finds_nothing(built, constants):
    environment = pyvbaanalysis.ConditionalCompilationEnvironment(compiler_constants=constants)
    found = pyvbaanalysis.analyze_office_file(built, conditional_compilation=environment)
    assert {"Buttons", "Server", "Wrappers"} <= set(found)
    messages = [fault.message for faults in found.values() for fault in faults]
    # The analyser does not know this function, which only Excel for macOS has.
    assert [each for each in messages if "'AppleScriptTask'" not in each] == []
    assert len(messages) == constants["Mac"]


def test_every_button_has_its_callback(built):
    labels = ["New workbook", "Example", "Stockroom example", "Check inputs", "Solve"]
    labels += ["Replay", "Frontier", "Doctor", "Help"]
    assert [button["label"] for button in buttons(built)] == labels
    assert len({button["id"] for button in buttons(built)}) == len(labels)
    for button in buttons(built):
        module, callback = button["onAction"].split(".")
        assert f"Public Sub {callback}(control As IRibbonControl)" in modules_in(built)[module]
    run = [button["tag"] for button in buttons(built) if button["onAction"].endswith("OnRun")]
    assert run == ["check", "solve", "replay", "frontier"]


def test_the_ribbons_relationship_is_that_of_its_namespace(built):
    with ZipFile(built) as parts:
        relationships = ElementTree.fromstring(parts.read("_rels/.rels"))
        (ours,) = (each for each in relationships if "customUI" in each.get("Target"))
        ribbon = ElementTree.fromstring(parts.read(ours.get("Target")))
    office = "http://schemas.microsoft.com/office"
    assert ribbon.tag == f"{{{office}/2006/01/customui}}customUI"
    assert ours.get("Type") == f"{office}/2006/relationships/ui/extensibility"


def test_the_formulas_have_their_public_names_and_arguments(built):
    signatures = re.findall(r"Public Function (.*)\r", modules_in(built)["Wrappers"])
    assert [each.replace("Optional ", "?") for each in signatures] == [
        "QR_SOLVE(components, ?budget, ?confidence, ?method)",
        "QR_SUMMARY(components, ?budget, ?confidence, ?method)",
        "QR_EVALUATE(components, order_quantities, reorder_points, ?budget, ?confidence)",
        "QR_FRONTIER(components, budgets, ?confidence)",
        "QR_FORECAST(history, ?periods)",
        "G_APPROX(z)",
        "G_EXACT(z)",
        "L_EXACT(z)",
        "L_APPROX(z, ?method)",
        "QR_FILL_RATE(order_quantity, reorder_point, mean, sd, ?distribution)",
        "QR_REORDER_POINT(target, mean, sd, ?order_quantity, ?distribution)",
    ]


@pytest.mark.parametrize("formula", formulas(), ids=lambda formula: formula.name)
def test_help_fits_the_function_wizard_and_is_in_the_manual(formula):
    texts = [formula.description, *(argument.help for argument in formula.arguments)]
    assert all(0 < len(text) <= 255 for text in texts)
    names = (f"[{each.name}]" if each.optional else each.name for each in formula.arguments)
    manual = (ROOT / "docs" / "formulas.md").read_text(encoding="utf-8")
    assert f"`{formula.name}({', '.join(names)})`" in manual


def test_nothing_that_a_workbook_controls_can_choose_what_runs(built):
    code = "".join(modules_in(built).values())
    for stock_way in ("GetConfig", ".conf", "FullName", "cmd.exe", "PYTHONPATH", "RunPython"):
        assert stock_way not in code
    # A cell could call a public declaration, and hand the DLL any command.
    assert re.findall(r"(?m)^ *(\w+ )?Declare ", code) == ["Private "] * 3


def test_xlwings_licence_notice_goes_with_its_code(built):
    licence = distribution("xlwings").read_text("licenses/LICENSE.txt")
    terms = licence[licence.index("Redistribution and use") :]
    assert (
        terms.split()
        == re.sub(r"(?m)^'", "", stock.stock_parts()["notice"]).split()[-len(terms.split()) :]
    )
    assert stock.stock_parts()["notice"] in modules_in(built)["Server"].replace("\r", "")


@pytest.mark.parametrize(
    ("old", "new"),
    [("BSD 3-clause", "other"), ("XLPyCommand, 1)", "XLPyCommand, 2)"), ("xlwings64-", "xl64-")],
)
def test_the_build_fails_on_vba_that_it_does_not_expect(old, new):
    with ExcelFile(stock.container()) as addin:
        source = addin.get_module("xlwings")
    with pytest.raises(QRError, match="not the version"):
        stock.parts_of(source.replace(old, new))


def test_the_file_records_its_python_and_knows_when_it_is_stale(built, python, monkeypatch):
    assert package.built_for(built) == python
    assert package.is_current(built, python)
    monkeypatch.setattr(sources, "wrappers_module", lambda: "' a formula was added")
    assert not package.is_current(built, python)


def test_the_wheel_carries_the_vba_the_ribbon_and_the_scripts(tmp_path):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    texts = [*(ROOT / "addin/xlam/vba").iterdir(), ROOT / "addin/install-windows.cmd"]
    with ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        for path in texts:
            assert wheel.read(path.relative_to(ROOT).as_posix()) == path.read_bytes()
