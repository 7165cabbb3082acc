import json
import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell starts a background job with SIGINT ignored. The commands that tests start would inherit
# that, and never see their Ctrl-C.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def data():
    """The folder of reference data."""
    folder = os.environ.get("SONCCERT_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("SONCCERT_DATA does not name the folder of reference data")
    return Path(folder)


@pytest.fixture(scope="session")
def rows(data):
    """Reads a JSON-lines file of the reference data."""
    return lambda name: [json.loads(line) for line in (data / name).read_text("utf-8").splitlines()]
