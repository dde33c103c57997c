"""Reading one graph file on all ranks, each of which parses a part of it.

Every rank reads the header. The rest of the file is cut into byte ranges, which the ranks take in
turn. After each turn, the edges are sent to their home ranks, as `layout` describes. The edges
arrive in the order of the file, and if several lines are bad, the first is reported.

A compressed file cannot be read from the middle. Each rank therefore decompresses all of it as a
stream, and parses only its own ranges.
"""

import os
import re
import stat
import zlib
from contextlib import nullcontext
from pathlib import Path
from typing import IO

import numpy as np

from ..errors import GraphFormatError, ParameterError
from ..io import Edges, Request, limits
from ..io.detect import detect
from ..io.formats.dimacs import read_dimacs
from ..io.formats.entries import Layout, check_count, parse_entries
from ..io.formats.matrix_market import read_matrix_market
from ..io.source import COMPRESSIONS, Content, reporting_damage
from ..io.text import Line, Text
from .layout import sent_home
from .team import Team

_READERS = {"mtx": ("Matrix Market", read_matrix_market), "dimacs": ("DIMACS", read_dimacs)}
_RANGE_BYTES = 1 << 22
#: A header ends within this many lines that are not comments.
_FIRST_ENTRIES = 50
_COMMENT = re.compile(rb'[\s"]*($|[%#]|c\b)', re.IGNORECASE)
_ARRAY = re.compile(rb"%\s*matrix_?market\W+matrix\W+array", re.IGNORECASE)
_ADVICE = (
    "only Matrix Market coordinates and DIMACS, plain or compressed, are read in shares; convert "
    "it once by write_graph(read_graph(…), 'graph.mtx'), or give each rank's edges to partition"
)


def read_share(team: Team, path: str | os.PathLike[str], request: Request) -> Edges:
    """The edges whose home is this rank, and what the header says."""
    name = os.fsdecode(path)
    if not stat.S_ISREG((status := os.stat(path)).st_mode):
        raise ParameterError(f"{name}: every rank opens the file, so it cannot be a pipe or folder")
    with open(path, "rb") as raw:
        opens = (how for start, how in COMPRESSIONS.values() if re.match(start, raw.peek(16)))
        with next(opens, nullcontext)(raw) as stream:
            file = _File(team, stream, name, status.st_size)
            text = file.top()
            if len(set(team.collect((status.st_size, zlib.crc32(text.data))))) > 1:
                raise ParameterError(f"{name} is not the same file on every rank")
            try:
                found = request.format or detect(text)
            except GraphFormatError:
                found = None
            if found not in _READERS or _ARRAY.search(text.data):
                raise GraphFormatError(_ADVICE, name)
            title, reader = _READERS[found]
            request.refuse_columns(f"{name} has the format {found!r}")
            if request.member is not None:
                raise ParameterError(f"{name} is no archive or workbook; leave member out")
            return reader(text, request.weight is not None, file.read_entries).noted(format=title)


class _File:
    def __init__(self, team: Team, stream: IO[bytes], name: str, size: int) -> None:
        self._team, self._stream, self._name = team, stream, name
        self._step = min(size // team.size + 1, _RANGE_BYTES)
        self._room = max(limits.FREE_EXPANSION_BYTES, limits.MAX_EXPANSION * size)

    def top(self) -> Text:
        """The header and the first entries."""
        lines, entries = [], 0
        with reporting_damage(self._name):
            while entries < _FIRST_ENTRIES and (line := self._rest_of_line()):
                if (
                    b"\0" in line or b"\r" in line.rstrip()
                ):  # an archive, or lines that hide their ends
                    raise GraphFormatError(_ADVICE, self._name)
                lines.append(line)
                entries += not _COMMENT.match(line)
        return Text(Content(b"".join(lines), self._name, Path(self._name)))

    def read_entries(
        self, text: Text, header: Line, declared: int, layout: Layout
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        """Stands in for `io.entries.read_entries`."""
        team, place = self._team, f"{self._name}, line {header.number}"
        limits.check_size(layout.n, declared // team.size, place)
        limits.check_declared(layout.n, min(declared, limits.MAX_ENTRIES), place)
        self._stream.seek(0)
        for _ in range(header.number):
            self._rest_of_line()
        start, line, found, turns = self._stream.tell(), header.number + 1, 0, []
        while True:
            with reporting_damage(self._name):
                data, is_last = self._lines_from(start + team.rank * self._step)
            counts, are_last = zip(*team.collect((data.count(b"\n"), is_last)), strict=True)
            part = Text(Content(data, self._name), line + sum(counts[: team.rank]))
            tails, heads, weights = parse_entries(part, 0, layout)
            turns.append(sent_home(team, [tails, heads, *([weights] if layout.weights else [])]))
            start, line, found = (
                start + team.size * self._step,
                line + sum(counts),
                found + len(tails),
            )
            if any(are_last):
                break
        check_count(text, header, declared, sum(team.collect(found)), "entries")
        columns = [list(column) for column in zip(*turns, strict=True)]
        del turns
        tails, heads, *rest = (np.concatenate(columns.pop(0)) for _ in range(len(columns)))
        return tails, heads, rest[0] if rest else None

    def _lines_from(self, start: int) -> tuple[bytes, bool]:
        """The lines that begin in a range, and whether the file ends with them."""
        stream = self._stream
        if stream.tell() < start:
            stream.seek(start - 1)
            self._rest_of_line()
        wanted = max(start + self._step - stream.tell(), 0)
        data = stream.read(wanted)
        is_last = len(data) < wanted
        return data + self._rest_of_line() if data and data[-1:] != b"\n" else data, is_last

    def _rest_of_line(self) -> bytes:
        line = self._stream.readline(limits.MAX_LINE_BYTES + 1)
        limits.check_limit(len(line), limits.MAX_LINE_BYTES, "bytes in a line", self._name)
        limits.check_limit(self._stream.tell(), self._room, "bytes, once unpacked,", self._name)
        return line
