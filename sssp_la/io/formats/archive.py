"""A binary file of named arrays, with a kind, a format version and a checksum.

A saved factorization is such a file. docs/scaling.md describes the layout.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from ...errors import GraphFormatError
from ..atomic import atomic_write

_TYPES = ("|u1", "<i4", "<i8", "<f8")
_DIGEST_BYTES = hashlib.sha256().digest_size


def write_archive(
    path: str | os.PathLike[str], kind: str, version: int, arrays: Mapping[str, np.ndarray]
) -> None:
    stored = {k: np.ascontiguousarray(a, a.dtype.newbyteorder("<")) for k, a in arrays.items()}
    index = [[name, array.dtype.str, len(array)] for name, array in stored.items()]
    assert all(dtype in _TYPES for _, dtype, _ in index)
    header, digest = f"sssp_la {kind} {version}\n{json.dumps(index)}\n", hashlib.sha256()
    with atomic_write(path) as file:
        for piece in [memoryview(header.encode())] + [array.data for array in stored.values()]:
            digest.update(piece)
            file.write(piece)
        file.write(digest.digest())


@contextmanager
def read_archive(
    path: str | os.PathLike[str], kind: str, newest: int
) -> Iterator[dict[str, np.ndarray]]:
    """Read the file, and give its arrays by name to the `with` block.

    If the block raises an error such as `ValueError` because the arrays are inconsistent, that
    error becomes a `GraphFormatError` which says that the file is damaged.
    """
    name = os.fspath(path)
    with open(path, "rb") as file:
        first = file.readline(64)
        if not (banner := re.fullmatch(rf"sssp_la {kind} ([1-9]\d*)\n".encode(), first)):
            raise GraphFormatError(f"this is not a {kind} that sssp_la saved", name)
        if (version := int(banner[1])) > newest:
            raise GraphFormatError(
                f"it has format version {version}, and this sssp_la reads up to version {newest}; "
                "upgrade sssp_la",
                name,
            )
        rest = file.read()
    digest, body = hashlib.sha256(first), memoryview(rest)[:-_DIGEST_BYTES]
    digest.update(body)
    if digest.digest() != rest[-_DIGEST_BYTES:]:
        raise GraphFormatError(
            "its checksum is wrong, so it is truncated or altered; copy or save it again", name
        )
    try:
        start = rest.index(b"\n") + 1
        yield dict(_arrays(json.loads(rest[:start]), body[start:]))
    except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError) as error:
        raise GraphFormatError(f"the {kind} is damaged ({error})", name) from None


def _arrays(index: list[list], data: memoryview) -> Iterator[tuple[str, np.ndarray]]:
    for name, dtype, count in index:
        if dtype not in _TYPES or count < 0:
            raise ValueError(f"{name} has no valid type and length")
        array = np.frombuffer(data, dtype, count)
        data = data[array.nbytes :]
        yield name, array.astype(array.dtype.newbyteorder("="))
