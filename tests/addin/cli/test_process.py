import signal
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest


def test_template_overwrites_nothing(qrsolve, tmp_path):
    assert qrsolve("template", tmp_path / "a.xlsx")[0] == 0
    status, _, err = qrsolve("template", tmp_path / "a.xlsx", "--example")
    assert status == 1 and "already exists" in err


def test_version(qrsolve):
    assert qrsolve("--version")[:2] == (0, f"qrsolve {version('qrsolve')}\n")


def test_install_commands_are_passed_on_with_their_status(qrsolve, monkeypatch, tmp_path):
    from addin import installation

    monkeypatch.setattr(installation, "install", lambda to: 3 if to == tmp_path else 4)
    monkeypatch.setattr(installation, "uninstall", lambda: 5)
    monkeypatch.setattr(installation, "doctor", lambda: 6)
    calls = [["install", "--to", tmp_path], ["install"], ["uninstall"], ["doctor"]]
    assert [qrsolve(*call)[0] for call in calls] == [3, 4, 5, 6]


def test_a_plain_solve_leaves_the_slow_imports_alone(example):
    code = "import sys; from addin.cli import main; main(); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code, "solve", example], capture_output=True, check=True
    )
    loaded = set(done.stdout.decode().splitlines()[-1].split())
    assert "openpyxl" in loaded and "numpy.f2py.f2py2e" not in loaded
    assert loaded.isdisjoint(
        {"xlwings", "tqdm", "scipy.stats", "scipy.optimize", "qrcore.analysis.replay", "ssl"}
    )


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device that is always full")
@pytest.mark.parametrize("arguments", [["--help"], ["solve", "none.csv", "--json"]])
def test_a_full_disk_on_standard_output_is_said_in_one_line(arguments):
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run(
            [sys.executable, "-m", "addin", *arguments], stdout=full, stderr=subprocess.PIPE
        )
    assert done.returncode == 1
    assert done.stderr == b"The output could not be printed: No space left on device.\n"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without asking")
def test_a_terminated_run_leaves_no_file(example):
    code = (
        "import signal, sys; from addin.cli import main, solve;"
        "solve.write_csv = lambda *_: signal.raise_signal(signal.SIGTERM); sys.exit(main())"
    )
    arguments = ["solve", example, "--out", example.with_name("out.csv")]
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True)
    assert (done.returncode, done.stderr) == (128 + signal.SIGTERM, b"Stopped.\n")
    assert [*example.parent.iterdir()] == [example]
