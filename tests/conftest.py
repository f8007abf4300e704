import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import pysemparse

FIXTURES = Path(__file__).with_name("fixtures")
DATA = Path(os.environ.get("PYSEMPARSE_DATA", Path(__file__).parents[2] / "shared" / "data"))

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def benchmark_data(name):
    """The folder of a public data set. CI must have it; elsewhere its tests skip."""
    if not (DATA / name).exists():
        if os.environ.get("PYSEMPARSE_REQUIRE_DATA"):
            pytest.fail(f"{DATA / name} is missing")
        pytest.skip(f"needs the {name} data: set PYSEMPARSE_DATA (docs/benchmarks.md)")
    return DATA / name


@pytest.fixture(scope="session")
def shipped():
    return pysemparse.load()


@pytest.fixture(scope="session")
def regatta():
    return pysemparse.Table.read(FIXTURES / "regatta.csv")


@pytest.fixture
def run(tmp_path):
    """Runs the command in an empty folder."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "pysemparse", *map(str, arguments)]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, timeout=120, **options
        )

    return run
