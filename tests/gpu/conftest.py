"""These tests run the real kernels: in the simulator, or on a GPU if SSSP_LA_GPU is set."""

import os

import pytest

IS_REAL = bool(os.environ.get("SSSP_LA_GPU"))


@pytest.fixture(autouse=True)
def device(request, monkeypatch):
    pytest.importorskip("numba_cuda")
    if request.node.get_closest_marker("gpu") and not IS_REAL:
        pytest.skip("needs a real GPU; set SSSP_LA_GPU=1")
    if not IS_REAL:  # The simulator starts a Python thread for each thread of a block.
        monkeypatch.setattr("sssp_la.kernels.gpu.runtime.BLOCK", 8)
        monkeypatch.setattr("sssp_la.kernels.gpu.search_kernels.PIECE", 100)
