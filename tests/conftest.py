import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real observations, which is not part of the project."""
    folder = os.environ.get("ENT_TEST_DATA")
    if not folder:
        pytest.skip("ENT_TEST_DATA is not set")
    return Path(folder)


def pytest_make_parametrize_id(val, argname):
    """Compressed bytes hold the time, so as names they would differ among parallel workers."""
    return argname if isinstance(val, bytes) else None
