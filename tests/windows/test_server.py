"""Every formula, through xlwings' DLL and COM to the installed add-in's server."""

import math
from pathlib import Path
from statistics import NormalDist

import pytest
import pythoncom

from addin.installation.dll import Server
from addin.xlam.package import built_for
from addin.xlam.sources import Python
from addin.xlam.wrappers import formulas
from qrcore.errors import QRError
from tests.harness import example
from tests.harness.example import BUDGET, CONFIDENCE, TABLE, column

NORMAL = NormalDist()
TAIL = 1 - NORMAL.cdf(1)
QUANTITIES = tuple((each,) for each in example.ORDER_QUANTITIES)
POINTS = tuple((each,) for each in example.REORDER_POINTS)
COST = pytest.approx(example.TOTAL_COST, abs=0.01)

# For each formula: its arguments, what to take from the answer, and what that should be.
CASES = {
    "QR_SOLVE": (
        (TABLE, BUDGET, CONFIDENCE),
        lambda table: column(table, "Order quantity"),
        pytest.approx(example.ORDER_QUANTITIES, abs=1e-3),
    ),
    "QR_SUMMARY": ((TABLE, BUDGET, CONFIDENCE), lambda table: dict(table)["Total cost"], COST),
    "QR_EVALUATE": (
        (TABLE, QUANTITIES, POINTS),
        lambda table: sum(column(table, "Annual cost")),
        COST,
    ),
    "QR_FRONTIER": (
        (TABLE, ((BUDGET, 1e6),), CONFIDENCE),
        lambda table: column(table, "Total cost")[0],
        COST,
    ),
    "QR_FORECAST": ((((7.0,) * 12,), 3.0), list, pytest.approx([7] * 3, rel=0.01)),
    "G_APPROX": (
        (1.0,),
        float,
        pytest.approx(2.4069 * NORMAL.pdf(1) ** 2 + 0.1033 * NORMAL.pdf(1)),
    ),
    "G_EXACT": ((1.0,), float, pytest.approx(TAIL)),
    "L_EXACT": ((1.0,), float, pytest.approx(NORMAL.pdf(1) - TAIL)),
    "L_APPROX": ((2.0, "herron"), float, pytest.approx(1.5792 * math.exp(-2.6879 * 2))),
    "QR_FILL_RATE": (
        (5.0, 9.0, 7.5, math.sqrt(7.5), "poisson"),
        float,
        pytest.approx(0.8990, abs=5e-5),
    ),
    "QR_REORDER_POINT": ((0.95, 200.0, 10 * 2**0.5), float, pytest.approx(223.26, abs=0.005)),
}


@pytest.fixture(scope="module")
def server(user):
    with pytest.MonkeyPatch.context() as inherited:
        inherited.setenv("APPDATA", str(user.roaming))
        running = Server(built_for(user.addin))
    yield running
    running.stop()  # else an update could not move its files


def call(server, name, *arguments):
    (formula,) = (each for each in formulas() if each.name == name)
    left_out = (pythoncom.ArgNotFound,) * (len(formula.arguments) - len(arguments))
    return server.call("CallUDF", "addin.udfs", name, (*arguments, *left_out))


@pytest.mark.parametrize("name", [each.name for each in formulas()])
def test_every_formula(server, name):
    arguments, taken, expected = CASES[name]
    assert taken(call(server, name, *arguments)) == expected


def test_a_range_gives_a_range_with_an_error_in_each_bad_cell(server):
    assert call(server, "G_EXACT", ((0.0, "x"), (None, 0.0))) == ((0.5, "#VALUE!"), ("", 0.5))


def test_names_keep_their_letters_and_a_refusal_is_one_line(server):
    assert (
        call(server, "QR_SOLVE", example.changed(1, "Component", "Łódź 倉庫"))[1][0] == "Łódź 倉庫"
    )
    assert call(server, "QR_SOLVE", example.changed(1, "Unit price", "n/a")).startswith("QR Solve:")


def test_the_ribbons_calls_reach_python(server):
    def ask(name, subject):
        launcher = server.call("Module", "addin.launch.windows")
        return server.call(
            "Str", server.call("Call", launcher, name, server.call("Tuple", subject))
        )

    assert Path(ask("template", "stockroom")).is_file()
    assert ask("doctor", "brief").startswith("Nothing is wrong")


def test_the_dll_says_why_python_did_not_start(user):
    """In the words that Failures.bas looks for."""
    with pytest.raises(QRError, match="Could not create Python process"):
        Server(Python(str(user.home / "gone.exe"), built_for(user.addin).dll_folder))
