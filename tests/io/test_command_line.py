"""Each format, saved in each way, gives the same distances through `sssp-la solve`."""

import pytest
from click.testing import CliRunner
from file_samples import DISTANCES, SAMPLES, VARIATIONS

from sssp_la.cli import main


def solve(path):
    return CliRunner().invoke(main, ["solve", str(path), "--source", "1"])


@pytest.mark.parametrize("name", SAMPLES)
def test_variations(tmp_path, name):
    for variation, save in VARIATIONS.items():
        (tmp_path / name).write_bytes(save(SAMPLES[name]))
        run = solve(tmp_path / name)
        assert run.exit_code == 0, (variation, run.stderr)
        rows = (line.split(",") for line in run.stdout.splitlines()[1:])
        assert {int(v): float(d) for v, d in rows} == DISTANCES, variation


@pytest.mark.parametrize("name", SAMPLES)
def test_a_bad_number_is_named_with_its_file_and_line(tmp_path, name):
    before, _, after = SAMPLES[name].rpartition("10.5")
    (tmp_path / name).write_text(before + "3abc" + after)
    run, line = solve(tmp_path / name), before.count("\n") + 1
    assert (run.exit_code, run.stdout) == (2, "")
    assert f"{name}, line {line}: the weight '3abc' is not a number" in run.stderr
