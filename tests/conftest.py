import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Before NumPy loads: its threads only slow small arrays, and would fight those of other workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# These install QR Solve on Windows, and run only when asked for by name.
collect_ignore = ["windows"]

pytest.register_assert_rewrite("tests.harness.looks")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # else each full collection walks through every library and test again


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the reference cases and real data in ../shared are not on this machine")
    return folder
