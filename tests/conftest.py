import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# The tests run in several processes. Threads that spin while they wait would starve one another.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
# Unless a real GPU is asked for, the CUDA kernels run in numba's simulator.
if not os.environ.get("SSSP_LA_GPU"):
    os.environ["NUMBA_ENABLE_CUDASIM"] = "1"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# A shell starts a background job with Ctrl-C ignored, and several tests send one.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def data():
    """The folder of public graphs."""
    folder = os.environ.get("SSSP_LA_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("SSSP_LA_DATA does not name the folder of public graphs")
    return Path(folder)


@pytest.fixture
def always_prepared(monkeypatch):
    """Makes a table of a few hundred vertices choose its solver as a large table would."""
    monkeypatch.setattr("sssp_la.tuning.UNPREPARED_ENTRIES", 0)
