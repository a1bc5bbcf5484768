"""What we say of a file that cannot be opened."""

from qrcore.errors import InputError, Message


def refusal(where: str | None, text: str) -> InputError:
    return InputError([Message("error", text, where=where)])


def locked(name: str) -> InputError:
    return refusal(
        name,
        "The file is protected by a password. Open it in Excel and save a copy without one, "
        "or press Solve there.",
    )


def damaged(name: str) -> InputError:
    return refusal(
        name,
        "The file is damaged, or is not a workbook or a text table. Export it again, or open "
        "it in Excel and save it as .xlsx.",
    )
