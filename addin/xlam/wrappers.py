"""The VBA for each formula, made from its declaration so that the two cannot drift apart."""

from itertools import groupby

from addin import udfs
from addin.formulas.declaration import Formula

_LONGEST_PIECE = 60
_THIS_FILE = '"\'" & ThisWorkbook.Name & "\'"'


def formulas() -> list[Formula]:
    return [each.formula for each in vars(udfs).values() if hasattr(each, "formula")]


def wrappers_module() -> str:
    return "\n".join(["Option Explicit", *map(_wrapper, formulas())]) + "\n"


def descriptions_module() -> str:
    lines = ["Option Explicit", "Option Private Module", "", "Public Sub DescribeFormulas()"]
    lines += ["#If Mac Then", "    ' MacroOptions has no ArgumentDescriptions there.", "#Else"]
    for formula in formulas():
        helps = ", _\n            ".join(_quoted(each.help) for each in formula.arguments)
        lines += [
            f'    Application.MacroOptions Macro:={_THIS_FILE} & "!{formula.name}", _',
            f'        Description:={_quoted(formula.description)}, Category:="QR Solve", _',
            f"        ArgumentDescriptions:=Array({helps})",
        ]
    return "\n".join([*lines, "#End If", "End Sub", ""])


def spelled_out(text: str) -> str:
    """Statements that leave any text in the variable `text`. VBA's source cannot hold Unicode."""
    pieces = []
    for is_plain, characters in groupby(text, key=lambda each: " " <= each <= "~"):
        run = "".join(characters)
        if is_plain:
            starts = range(0, len(run), _LONGEST_PIECE)
            pieces += [_quoted(run[start : start + _LONGEST_PIECE]) for start in starts]
        else:
            units = memoryview(run.encode("utf-16", "surrogatepass")).cast("H")[1:]
            pieces += [f"ChrW({unit})" for unit in units]
    return "\n".join(f"    text = text & {piece}" for piece in pieces)


def _wrapper(formula: Formula) -> str:
    parameters = ", ".join("Optional " * each.optional + each.name for each in formula.arguments)
    names = [each.name for each in formula.arguments]
    if formula.kind == "table":
        # Ranges go as they are, so that a message can name the cell at fault.
        answer, sent = "TableAnswer", names
    else:
        answer, sent = "NumberAnswer", [f"Plain({name})" for name in names]
    return (
        f"\nPublic Function {formula.name}({parameters})\n"
        f'    {formula.name} = {answer}("{formula.name}", Array({", ".join(sent)}))\n'
        "End Function"
    )


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
