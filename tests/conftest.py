"""Settings shared by all tests."""

import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Each collection of garbage would otherwise walk every library that the tests have imported."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def need():
    """`need(found, what)` skips without a system package, or fails where CI has promised to install it."""

    def require(found, what):
        if not found:
            stop = pytest.fail if os.environ.get("HINGELINE_REQUIRE_SYSTEM") else pytest.skip
            stop(f"needs {what}")

    return require


@pytest.fixture
def real_record():
    """Real ground motions, which may not be bundled."""

    def find(name):
        path = Path(__file__).parents[2] / "shared" / "records" / name
        if not path.exists():
            pytest.skip(f"needs the record {name}")
        return path

    return find
