import pytest

from addin.cli import main
from tests.workbook.made_up import paper, save_csv


@pytest.fixture
def example(tmp_path):
    return save_csv(tmp_path / "parts.csv", paper())


@pytest.fixture
def qrsolve(capsys):
    """Gives the exit status, the output and the error output."""

    def call(*arguments):
        try:
            status = main([*map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        return (status, *capsys.readouterr())

    return call
