import runpy
from pathlib import Path

import pytest

PROGRAM = Path(__file__).with_name("on_ranks.py")
CHECKS = runpy.run_path(str(PROGRAM))["CHECKS"]


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_every_check_passes_on_every_rank(job, tmp_path, size):
    ran = job((size, [PROGRAM, tmp_path])).finished()
    assert ran.status == 0, ran.err
    assert ran.out.split() == [name for name, (_, sizes) in CHECKS.items() if size in sizes]
