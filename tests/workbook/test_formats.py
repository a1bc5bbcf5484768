import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbook.formats import format_showing, number_format


@pytest.mark.parametrize(
    ("code", "label", "name"),
    [
        ("000000", "", "000232"),
        (r"00\-000", "", "00-232"),
        ('"P-"0000', "P", "P-0232"),
        ('0 "days"', "days", None),
        ('[=1]0" month";0" months";@', "months", None),
        ('General" kg"', "kg", None),
        ("[$€-407]#,##0.00", "€", None),
        (r'#,##0.00\ "zł"', "zł", None),
        (r'_("$"* #,##0.00_);_("$"* \(#,##0.00\)', "$", None),
    ],
)
def test_what_a_format_says(code, label, name):
    shown_as = number_format(code)
    assert (shown_as.label, shown_as.as_name(232.0)) == (label, name)


@pytest.mark.parametrize(
    "code",
    ["", "General", "0", "0.00", "#,##0_);[Red](#,##0)", "0%", "0.00E+00", '#,##0,"K"', "@",
     "yyyy-mm-dd", "[h]:mm", "# ?/?", "[$-409]0", '[<10]0" days";0" weeks"',
     '[>=1000]0,"K";0', ";;;"],
)  # fmt: skip
def test_formats_that_say_nothing_or_would_mislead(code):
    assert number_format(code) is None


@given(st.integers(0, 10**9), st.integers(2, 12))
def test_leading_zeros_are_those_of_padding(number, digits):
    assert number_format("0" * digits).as_name(float(number)) == str(number).zfill(digits)


@pytest.mark.parametrize(
    ("number", "shown", "label"),
    [(2, "2 months", "months"), (-1250.5, "-1.250,50 €", "€"), (3, "$3.00", "$")],
)
def test_a_format_is_told_from_the_text_shown(number, shown, label):
    assert format_showing(number, shown).label == label


@pytest.mark.parametrize(
    ("number", "shown"), [(0.5, "0.50"), (12_000, "12 K"), (0.95, "95%"), (-3, "(3)"), (0, "0")]
)
def test_text_that_shows_no_more_than_the_number(number, shown):
    assert format_showing(number, shown) is None
