"""Limits on the size of an input, so that a damaged file cannot use up the machine's memory.

Each limit is higher than real graph files need. docs/files.md lists the limits.
"""

from ..errors import LimitError

#: Twice the largest matrix of the SuiteSparse collection. Positions then fit in int32.
MAX_VERTICES = 500_000_000
#: Vertices without edges take no room in a file, but they do in memory. A header may declare
#: this many, or `MAX_VERTICES_PER_ENTRY` for each entry that the file really holds.
FREE_VERTICES = 20_000_000
MAX_VERTICES_PER_ENTRY = 100
#: As many as fit in `MAX_FILE_BYTES` at eight bytes a line.
MAX_ENTRIES = 2**31
#: A METIS line lists all neighbours of a vertex; this holds about seven million.
MAX_LINE_BYTES = 64 * 2**20
#: A file is held in memory, decompressed, while it is read.
MAX_FILE_BYTES = 16 * 2**30
#: Compression makes a real graph file 3 to 30 times smaller. A file that is designed to exhaust
#: memory expands 1000 times or more.
MAX_EXPANSION = 200
#: Any file may expand to this size, so that a small matrix of mostly zeros is never refused.
FREE_EXPANSION_BYTES = 256 * 2**20


def check_limit(count: int, limit: int, things: str, place: str) -> None:
    """Raise `LimitError` if `count` exceeds `limit`.

    In the message, `things` says what was counted, and `place` names the file or the line.
    """
    if count > limit:
        raise LimitError(f"{place}: {count:,} {things} are more than the limit of {limit:,}")


def check_size(vertices: int, entries: int, place: str) -> None:
    """Raise `LimitError` if a graph has too many vertices or too many entries."""
    check_limit(vertices, MAX_VERTICES, "vertices", place)
    check_limit(entries, MAX_ENTRIES, "entries", place)


def check_declared(vertices: int, entries: int, place: str) -> None:
    """Check the sizes that a header declares.

    Besides the limits of `check_size`, the number of vertices must not be far larger than the
    number of entries.
    """
    check_size(vertices, entries, place)
    most = max(FREE_VERTICES, MAX_VERTICES_PER_ENTRY * entries)
    check_limit(vertices, most, f"vertices for {entries:,} entries", place)


def room_to_expand(compressed_bytes: int) -> int:
    """Return the number of bytes to which a compressed file of this size may expand."""
    return min(MAX_FILE_BYTES, max(FREE_EXPANSION_BYTES, MAX_EXPANSION * compressed_bytes))
