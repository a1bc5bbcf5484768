"""The logic of the built add-in's VBA, run in an interpreter."""

import re

import pytest
from pyopenvba.interpreter import VBAErrorValue, VBARuntimeError

from addin.xlam.stock import DLLS
from addin.xlam.wrappers import formulas
from tests.harness import example
from tests.harness.vba import AddIn, Object, compiled, modules_in

VALUE, NUM, NOT_AVAILABLE, DIVIDED_BY_ZERO = map(VBAErrorValue, (2015, 2036, 2042, 2007))
SETTINGS = ("Calculation", "ScreenUpdating", "EnableEvents", "DisplayAlerts", "StatusBar")


@pytest.fixture
def addin(built):
    return AddIn(built)


def fill(addin, rows):
    for row, values in enumerate(rows, 1):
        for letter, value in zip("ABCDEFGHIJK", values, strict=False):
            if value is not None:
                addin.excel.sheet(1).set_value(f"{letter}{row}", value)


def with_python(built, work):
    """An add-in whose Python answers a button with `work(module, function, arguments)`."""
    server = Object(Module=str, Tuple=lambda *items: items, Call=work, Str=str)
    return AddIn(built, server=server)


def state(addin):
    return [addin.evaluate(f"Application.{name}") for name in SETTINGS]


def as_windows_sees(text):
    """VBA's text is UTF-16, in which two units may make one character."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16")


@pytest.mark.parametrize("bits", [32, 64])
def test_python_is_started_directly_from_its_recorded_path(built, python, bits):
    addin = AddIn(built, win64=bits == 64)
    addin.book.vba_get("Sheets", [1]).vba_set("Name", "myaddin.conf")
    fill(addin, [["INTERPRETER_WIN", "calc.exe"]])
    assert addin.evaluate("G_EXACT(0)") == 0.5
    assert [*map(as_windows_sees, addin.commands)] == [
        f'"{python.interpreter}" -E -P -m addin.launch.windows $(CLSID)'
    ]
    assert [*map(as_windows_sees, addin.dlls)] == [f"{python.dll_folder}\\{DLLS[bits]}"]


def test_a_bad_number_is_a_real_excel_error(addin):
    assert addin.evaluate('G_EXACT("abc")') == VALUE
    assert addin.evaluate("QR_REORDER_POINT(1, 100, 10)") == NUM
    assert addin.evaluate("G_EXACT(CVErr(xlErrNA))") == NOT_AVAILABLE
    assert addin.evaluate('G_EXACT(Range("A1,A3"))') == VALUE


def test_errors_stand_in_their_own_cells_of_a_row_or_a_table(addin):
    fill(addin, [[0, "abc"], ["=1/0", None]])
    assert addin.evaluate('G_EXACT(Range("A1:B1"))') == [0.5, VALUE]
    assert addin.evaluate('G_EXACT(Range("A1:B2"))') == [[0.5, VALUE], [DIVIDED_BY_ZERO, ""]]


def test_currency_is_sent_with_every_digit(addin):
    fill(addin, [[0.123456]])
    addin.book.vba_get("Sheets", [1]).vba_get("Range", ["A1"]).vba_set("NumberFormat", "$0.00")
    assert addin.evaluate('QR_REORDER_POINT(0.5, Range("A1"), 0.01)') == pytest.approx(0.123456)


def test_a_skipped_argument_reaches_python_as_missing(addin):
    assert addin.evaluate('QR_REORDER_POINT(0.95, 600, 830, , "negative binomial")') == 2269


def test_a_table_spills_and_a_name_like_an_error_stays_text(addin):
    fill(addin, example.changed(1, "Component", "'#2 bolt"))
    table = addin.evaluate('QR_SOLVE(Range("A1:K9"), 150000, 0.9031)')
    assert table[1][0] == "#2 bolt"
    quantities = example.column(table, "Order quantity")
    assert quantities == pytest.approx(example.ORDER_QUANTITIES, abs=1e-3)


def test_the_function_wizard_does_not_solve_at_each_key_stroke(addin):
    addin.in_wizard = True
    assert "Not calculated" in addin.evaluate('QR_SOLVE(Range("A1:K4"))')
    assert addin.commands == []


def failures_shown(addin):
    shown = [addin.click(callback)[0] for callback in ("OnRun", "OnNew", "OnDoctor")]
    assert all(len(message) < 1024 for message in shown)
    return [*map(as_windows_sees, [*shown, addin.evaluate('QR_SOLVE(Range("A1:K4"))')])]


def test_without_python_there_is_the_reason_a_whole_command_and_no_number(addin, python):
    addin.has_dll = False
    for message in failures_shown(addin):
        assert "Could not load C:" in message
        assert f'"{python.interpreter}" -E -P -m addin doctor' in message
    assert addin.evaluate("G_EXACT(0)") == NOT_AVAILABLE
    assert addin.added == []


@pytest.mark.parametrize(
    ("reason", "is_blocked"),
    [
        ("Access is denied.", True),
        ("Zugriff verweigert", True),
        ("The system cannot find the file specified.", False),
    ],
)
def test_the_dlls_reason_is_shown_and_a_denial_names_defenders_rule(addin, reason, is_blocked):
    addin.dll_refusal = (
        f"Could not create Python process.\nError message: {reason}\r\n\n"
        "Command: python.exe\nWorking Dir: <unspecified>"
    )
    for message in failures_shown(addin):
        assert f"Error message: {reason}" in message
        assert "Working Dir" not in message
        assert ("from creating child processes" in message) == is_blocked
        assert ("-m addin solve FILE" in message) == is_blocked


@pytest.mark.parametrize(
    ("state", "words"), [("in_protected_view", "Protected View"), ("is_editing", "Press Enter")]
)
def test_a_workbook_that_cannot_be_changed_just_now_is_explained(built, state, words):
    addin = with_python(built, lambda *_: "")
    setattr(addin, state, True)
    (message,) = addin.click("OnRun", "solve")
    assert words in message
    assert addin.commands == []
    setattr(addin, state, False)
    assert addin.click("OnRun", "solve") == []
    assert addin.interactive


def test_doctor_shows_what_python_found(built):
    addin = with_python(built, lambda _, function, __: f"The {function} found nothing.")
    assert addin.click("OnDoctor") == ["The doctor found nothing."]
    assert addin.evaluate("Application.StatusBar") is False


def test_descriptions_wait_until_excel_takes_them(addin):
    addin.takes_descriptions = False
    addin.open()
    assert addin.described == {}
    addin.takes_descriptions = True
    addin.activate_workbook()
    assert list(addin.described.values()) == [
        {
            "description": formula.description,
            "category": "QR Solve",
            "argumentdescriptions": [argument.help for argument in formula.arguments],
        }
        for formula in formulas()
    ]


def test_a_button_hands_python_the_workbook_itself(built):
    asked = []
    addin = with_python(built, lambda *call: asked.append(call) or "")
    assert addin.click("OnRun", "solve") == []
    assert asked == [("addin.launch.windows", "press", ("solve", addin.book))]


def test_pythons_problem_is_shown(built):
    addin = with_python(built, lambda *_: "QR Solve: The workbook is protected.")
    assert addin.click("OnRun", "solve") == ["The workbook is protected."]


def test_excel_is_restored_even_if_python_dies(built):
    def die(*_):
        for name, value in zip(SETTINGS, (-4135, False, False, False, "Solving"), strict=True):
            addin.excel.application.vba_set(name, value)
        raise VBARuntimeError(440, "Traceback (most recent call last):\n  File x\nMemoryError\n")

    addin = with_python(built, die)
    before = state(addin)
    (message,) = addin.click("OnRun", "solve")
    assert state(addin) == before
    assert "Traceback" not in message
    assert "it stopped: MemoryError." in message


def test_a_button_with_no_workbook_says_what_to_do(addin):
    addin.book.vba_get("Close", [False])
    (message,) = addin.click("OnRun", "solve")
    assert "Open your workbook" in message
    assert addin.commands == []


def test_new_workbook_starts_from_pythons_template(built):
    addin = with_python(built, lambda _, function, kind: f"C:\\{function} {kind[0]}.xlsx")
    assert addin.click("OnNew", "example") == []
    assert addin.added == ["C:\\template example.xlsx"]


def test_help_fits_a_message_box(addin):
    (message,) = addin.click("OnHelp")
    assert "Press Solve" in message
    assert len(message) < 1024


as_one_and_as_true = pytest.mark.parametrize("mac", [1, True], ids=["Mac is 1", "Mac is True"])


@as_one_and_as_true
def test_macos_compiles_nothing_that_only_windows_has(built, mac):
    code = "".join(compiled(each, mac, win64=False) for each in modules_in(built).values())
    code = re.sub(r"(?m)^ *'.*$", "", code)
    for word in ("ArgumentDescriptions", "Declare ", "XLPy", "ProtectedView"):
        assert word not in code
    addin = AddIn(built, mac=mac)
    addin.open()
    assert addin.described == {}


@as_one_and_as_true
def test_on_macos_the_script_gets_the_command_and_the_workbooks_name(built, mac):
    addin = AddIn(built, mac=mac)
    assert addin.click("OnRun", "replay") == []
    addin.script_reply = "/tmp/Example.xlsx"
    assert addin.click("OnNew", "example") == []
    assert addin.scripts == [
        ("qrsolve.applescript", "startPython", "replay\nBook1"),
        ("qrsolve.applescript", "askPython", "template\nexample"),
    ]
    assert addin.added == ["/tmp/Example.xlsx"]
    addin.script_reply = None
    (message,) = addin.click("OnRun", "solve")
    assert "Invalid procedure call" in message
    assert "in Terminal" in message


@as_one_and_as_true
def test_on_macos_formulas_say_that_they_need_windows(built, mac):
    addin = AddIn(built, mac=mac)
    assert "Windows" in addin.evaluate('QR_SOLVE(Range("A1:K4"))')
    assert addin.evaluate("G_EXACT(0)") == NOT_AVAILABLE
