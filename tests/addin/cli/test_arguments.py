import pytest

from addin.cli.arguments import amended, overrides, parse
from qrcore.inputs.schema import SETTINGS
from workbook.reading import OPTIONS


def test_every_setting_has_a_flag(qrsolve):
    status, out, _ = qrsolve("solve", "--help")
    assert status == 0
    assert [key for key in SETTINGS | OPTIONS if f"--{key.replace('_', '-')} " not in out] == []


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["solve"],
        ["solve", "a.csv", "--budg", "5"],
        ["solve", "a.csv", "--out", "a.pdf"],
        ["solve", "a.csv", "--column", "Price"],
        ["template", "a.csv"],
    ],
)
def test_a_wrong_call_exits_with_2(qrsolve, arguments):
    status, out, err = qrsolve(*arguments)
    assert (status, out) == (2, "") and "usage:" in err


@pytest.mark.parametrize(
    ("words", "example"),
    [
        ("a.xlsx", None),
        ("a.xlsx --example", "paper"),
        ("--example a.xlsx", "paper"),
        ("a.xlsx --example stockroom", "stockroom"),
        ("--example stockroom a.xlsx", "stockroom"),
    ],
)
def test_the_example_may_be_asked_for_on_either_side_of_the_file(words, example):
    options = parse(["template", *words.split()])
    assert (options.file.name, options.example) == ("a.xlsx", example)


def test_keep_rows_may_repeat():
    options = parse(["solve", "a.csv", "--keep-rows", "Type=261, 201", "--keep-rows", "Plant=1"])
    assert overrides(options) == {"keep_rows": "Type=261, 201\nPlant=1"}


def test_an_amended_call_keeps_what_was_given_and_replaces_what_was_wrong():
    call = "orders a.csv --json --join b.csv --join c.csv --period x --min-safety-factor=-1"
    call += " --column EK=Demand --column LT=Lead --lost-sales --out=o.csv"
    more = [("period", "weeks"), ("column", "ek=Unit price"), ("keep_rows", "Type=261")]
    assert amended(parse(call.split()), more) == [
        "orders", "a.csv", "--out", "o.csv", "--join", "b.csv", "--join", "c.csv",
        "--period", "weeks", "--min-safety-factor=-1", "--lost-sales", "yes",
        "--column", "ek=Unit price", "--column", "LT=Lead", "--keep-rows", "Type=261", "--json",
    ]  # fmt: skip
