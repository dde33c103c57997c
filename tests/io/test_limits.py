"""Past a limit comes a `LimitError`, and no header is trusted for an allocation."""

import gzip
import re
import subprocess
import sys
from io import BytesIO

import numpy as np
import pytest
from file_samples import SAMPLES, zipped

from sssp_la.errors import LimitError
from sssp_la.io import limits

#: Reads each file with half a gigabyte to spare, and prints the error.
CAPPED = """
import resource, sys
from sssp_la.errors import SSSPError
from sssp_la.io import Request, read_file

used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**29, used + 2**29))
for path in sys.argv[1:]:
    try:
        print(read_file(path, Request()).n)
    except SSSPError as error:
        print(type(error).__name__, error)
"""
BANNER = b"%%MatrixMarket matrix coordinate real general\n"


def npy(array=None, declared=None):
    file = BytesIO()
    if declared:
        header = {"descr": "<f8", "fortran_order": False, "shape": (declared,)}
        np.lib.format.write_array_header_1_0(file, header)
    else:
        np.save(file, array)
    return file.getvalue()


def npz(n, data):
    arrays = {"format": b"coo", "shape": [n, n], "row": [0], "col": [1]}
    return zipped(
        {f"{name}.npy": npy(array) for name, array in arrays.items()} | {"data.npy": data}
    )


def cases():
    """For each file, its content and what the error says."""
    many, some = 10**12, 4 * 10**8
    tntp = SAMPLES["g.tntp"].replace("NODES> 4", f"NODES> {some}").encode()
    return {
        "vertices.mtx": (BANNER + b"%d %d 1\n1 2 3\n" % (many, many), "LimitError .* vertices"),
        "isolated.mtx": (BANNER + b"%d %d 1\n1 2 3\n" % (some, some), "LimitError .* vertices"),
        "entries.mtx": (BANNER + b"2 2 %d\n1 2 3\n" % many, "LimitError .* entries"),
        "short.mtx": (BANNER + b"%d %d %d\n1 2 3\n" % (some, some, some), "Graph.* holds 1"),
        "array.mtx": (b"%%MatrixMarket matrix array real general\n40000 40000\n1\n", "Graph.* 1"),
        "vertices.gr": (b"p sp %d 1\na 1 2 3\n" % many, "LimitError .* vertices"),
        "short.graph": (b"%d %d\n2\n1\n" % (some, some), "Graph.* holds 2"),
        "constraints.graph": (b"2 1 10 9999\n2\n1\n", "Graph.* 9999 numbers"),
        "isolated.tntp": (tntp, "LimitError .* vertices"),
        "vertices.npz": (npz(many, npy([1])), "LimitError .* vertices"),
        "short.npz": (npz(2, npy(declared=many)), "Graph.* declared size"),
        "bomb.gz": (gzip.compress(b"\n" * 2**22) * 256, "LimitError .* past the limit"),
        "line.gz": (gzip.compress(b"1" * 2**22) * 17, "LimitError .* line is longer"),
        "gappy.txt": (b"1 %d\n" % 2**62, "2"),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
def test_under_a_memory_cap(tmp_path):
    files = cases()
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    paths = [str(tmp_path / name) for name in files]
    run = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    for line, (_, expected) in zip(run.stdout.splitlines(), files.values(), strict=True):
        assert re.match(expected, line), line


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    ("limit", "value"),
    [("MAX_VERTICES", 3), ("MAX_ENTRIES", 3), ("MAX_LINE_BYTES", 7), ("MAX_FILE_BYTES", 20)],
)
def test_each_limit_holds_for_each_format(read, monkeypatch, name, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(LimitError, match=f"{name}.* limit of {value}"):
        read(SAMPLES[name], name)
