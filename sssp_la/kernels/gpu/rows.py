"""A graph's edges on the device. The `Graph` keeps them for later searches, but not in a pickle."""

from typing import Any

import numpy as np

from ..._cached import cached_property
from ...graph import Adjacency, fact
from .runtime import upload

#: For many searches, a row is cut into segments of at most this many edges, one for each thread.
SEGMENT = 128


class DeviceRows:
    """Compressed sparse rows without weights. The indices have 32 bits wherever they fit."""

    def __init__(self, A: Adjacency) -> None:
        self._degrees = A.degrees
        self.index = np.dtype(np.int32 if A.nvals < 2**31 else np.int64)
        starts, heads, _ = A.matrix.to_csr()
        self.starts, self.heads = upload(starts.astype(self.index)), upload(heads.astype(np.int32))

    @cached_property
    def segments(self) -> tuple[Any, Any]:
        """The vertex of each segment, and the bounds of the segments among the edges."""
        counts = -(-self._degrees // SEGMENT)
        owners = np.arange(len(counts), dtype=np.int32).repeat(counts)
        rank = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
        firsts = (self._degrees.cumsum() - self._degrees)[owners] + SEGMENT * rank
        return upload(owners), upload(np.append(firsts, self._degrees.sum()).astype(self.index))


@fact
def device_rows(A: Adjacency) -> DeviceRows:
    return DeviceRows(A)
