"""Formulas of numbers, through xlwings' real dispatch."""

import math
from datetime import UTC, datetime
from decimal import Decimal
from statistics import NormalDist

import pytest
from hypothesis import given
from hypothesis import strategies as st

from addin.xlam.wrappers import formulas
from tests.harness.excel.contents import DIVIDED_BY_ZERO, NOT_AVAILABLE, SPILL
from tests.harness.windows import MISSING, call

NORMAL = NormalDist()


def tail(z):
    return 1 - NORMAL.cdf(z)


def loss(z):
    return NORMAL.pdf(z) - z * tail(z)


# For each formula: its first argument, the others, and the answer worked out another way.
CASES = {
    "G_APPROX": (1.0, (), 2.4069 * NORMAL.pdf(1) ** 2 + 0.1033 * NORMAL.pdf(1)),
    "G_EXACT": (1.0, (), tail(1)),
    "L_EXACT": (1.0, (), loss(1)),
    "L_APPROX": (1.0, (), 0.79838 * tail(1) ** 2 + 0.39694 * tail(1) - 0.0000044),
    "QR_FILL_RATE": (20.0, (110.0, 100.0, 10.0), 1 - 10 * (loss(1) - loss(3)) / 20),
    "QR_REORDER_POINT": (0.95, (100.0, 10.0), 100 + 10 * NORMAL.inv_cdf(0.95)),
}
each_formula = pytest.mark.parametrize("name", CASES)


def test_every_formula_of_numbers_has_a_case():
    assert {each.name for each in formulas() if each.kind == "numbers"} == set(CASES)


@each_formula
def test_the_answer_has_the_shape_of_the_range(name):
    first, others, answer = CASES[name]
    near = pytest.approx(answer)
    assert call(name, first, *others) == near
    assert call(name, ((first, first),), *others) == [near, near]
    assert call(name, (first, first), *others) == [near, near]  # as {1,1} arrives
    assert call(name, ((first,), (first,)), *others) == [[near], [near]]
    assert call(name, ((first,) * 3,) * 2, *others) == [[near] * 3] * 2


@each_formula
def test_currency_is_a_number(name):
    first, others, answer = CASES[name]
    assert call(name, Decimal(str(first)), *others) == pytest.approx(answer)


@each_formula
def test_each_bad_cell_gets_its_own_error_and_empty_rows_stay_empty(name):
    first, others, answer = CASES[name]
    cells = (first, "abc", NOT_AVAILABLE, DIVIDED_BY_ZERO, SPILL, True, None)
    answers = [pytest.approx(answer), "#VALUE!", "#N/A", "#DIV/0!", "#SPILL!", "#VALUE!", ""]
    assert call(name, (cells,), *others) == answers


@each_formula
@pytest.mark.parametrize("nothing", [None, "", MISSING, datetime(2024, 1, 1, tzinfo=UTC)])
def test_a_required_number_is_never_taken_as_zero(name, nothing):
    assert call(name, nothing, *CASES[name][1]) == "#VALUE!"


def test_a_blank_beside_numbers_is_an_error():
    answers = call("QR_REORDER_POINT", 0.5, ((100.0, 100.0),), ((None, 10.0),))
    assert answers == ["#VALUE!", pytest.approx(100)]


def test_a_value_out_of_range_spoils_only_its_own_cell():
    answers = call("QR_REORDER_POINT", ((0.5, 1.0, 0.5, -0.2, 0.5),), 100.0, 10.0)
    assert answers == [pytest.approx(100), "#NUM!"] * 2 + [pytest.approx(100)]


def test_a_row_and_a_column_make_a_table_and_unequal_ranges_an_error():
    table = call("QR_REORDER_POINT", 0.5, ((1.0,), (2.0,)), ((0.1, 0.2, 0.3),))
    assert table == [[pytest.approx(1)] * 3, [pytest.approx(2)] * 3]
    assert call("QR_REORDER_POINT", 0.5, ((1.0, 2.0),), ((0.1, 0.2, 0.3),)) == "#VALUE!"


def test_a_method_for_each_cell():
    methods = (("Herron ", None, "das1985", "guess", 1975.0, NOT_AVAILABLE),)
    assert call("L_APPROX", 2.0, methods) == [
        pytest.approx(1.5792 * math.exp(-2.6879 * 2)),
        pytest.approx(0.79838 * tail(2) ** 2 + 0.39694 * tail(2) - 0.0000044),
        pytest.approx(0.98265 * tail(2) ** 2 + 0.37377 * tail(2) + 0.0000055),
        *("#NUM!", "#VALUE!", "#N/A"),
    ]


def test_rossettis_poisson_fill_rates():
    points = ((7.0, 8.0, 9.0, 10.0, 11.0),)
    rates = call("QR_FILL_RATE", 5.0, points, 7.5, math.sqrt(7.5), "poisson")
    assert rates == pytest.approx([0.7492, 0.8357, 0.8990, 0.9417, 0.9683], abs=5e-5)


def test_tahas_buffer_stock():
    assert call("QR_REORDER_POINT", 0.95, 200.0, 10 * 2**0.5) == pytest.approx(223.26, abs=0.005)


def test_an_argument_skipped_in_the_middle():
    assert call("QR_REORDER_POINT", 0.95, 600.0, 830.0, MISSING, "negative binomial") == 2269


def test_an_order_quantity_makes_the_target_a_fill_rate():
    target = CASES["QR_FILL_RATE"][2]
    assert call("QR_REORDER_POINT", target, 100.0, 10.0, 20.0) == pytest.approx(110)
    assert call("QR_REORDER_POINT", target, 100.0, 10.0, NOT_AVAILABLE) == "#N/A"


@each_formula
@given(data=st.data())
def test_any_numbers_give_a_finite_number_or_num(name, data):
    number = st.floats(allow_nan=False, allow_infinity=False)
    answer = call(name, *(data.draw(number) for _ in range(1 + len(CASES[name][1]))))
    assert answer == "#NUM!" or isinstance(answer, float)
