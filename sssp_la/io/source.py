"""From a path or an open file to its bytes, with compression and archives undone."""

import bz2
import gzip
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import IO, Any

from ..errors import GraphFormatError, LimitError, ParameterError
from . import limits

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

#: For each suffix: how such a file begins, and the function that opens it.
COMPRESSIONS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    ".gz": (rb"\x1f\x8b", gzip.open),
    ".bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2.open),
    ".xz": (rb"\xfd7zXZ\x00", lzma.open),
}
#: A browser may compress a .tar.gz once more. Anything deeper is not an accident.
_MAX_LAYERS = 4
_READ_BYTES = 2**22
_TAR_START = re.compile(rb".{257}ustar(\x00| {2}\x00)", re.DOTALL)
_GRAPH_SUFFIXES = {".mtx", ".gr", ".graph", ".tntp", ".e", ".edges", ".csv", ".tsv"}
_DAMAGE = (
    *(EOFError, OSError, ValueError, RuntimeError, OverflowError),
    *(zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile),
)


@dataclass(frozen=True)
class Content:
    """A file's bytes, and its name as messages give it."""

    data: bytes
    name: str
    #: Where the file is, if that is known.
    path: Path | None = None

    @property
    def suffix(self) -> str:
        """The suffix that hints at the format: `.mtx` for `Roads.MTX.gz`."""
        suffixes = PurePosixPath(self.name.lower()).suffixes
        return next((s for s in reversed(suffixes) if s not in COMPRESSIONS), "")

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")


def load(source: Source) -> Content:
    """Read all of `source`, and unwrap it by what its first bytes say."""
    content = _read(source)
    room = limits.room_to_expand(len(content.data))
    for _ in range(_MAX_LAYERS):
        with reporting_damage(content.name):
            inner = _unwrap(content, room)
        if inner is None:
            return content
        content = inner
    raise GraphFormatError("too many layers of compression; unpack it first", content.name)


@contextmanager
def reporting_damage(name: str) -> Iterator[None]:
    """Turn the many errors of decompressors and archives into `GraphFormatError`."""
    try:
        yield
    except GraphFormatError:
        raise
    except _DAMAGE as error:
        cause = f"the compressed data is damaged or cut short ({error}); get the file again"
        raise GraphFormatError(cause, name) from error


def read_limited(stream: IO[Any], room: int, name: str) -> bytes:
    """The rest of `stream`, text as UTF-8; `LimitError` as soon as it passes `room` bytes."""
    buffer = BytesIO()
    while piece := stream.read(_READ_BYTES):
        buffer.write(piece.encode(errors="surrogateescape") if isinstance(piece, str) else piece)
        if buffer.tell() > room:
            advice = "; if it is genuine, decompress it first" * (room < limits.MAX_FILE_BYTES)
            raise LimitError(f"{name}: the content is past the limit of {room:,} bytes{advice}")
    return buffer.getvalue()


def _read(source: Source) -> Content:
    if not isinstance(source, str | os.PathLike):
        return _read_stream(source)
    name = os.fsdecode(source)
    with open(source, "rb") as file:
        size = os.fstat(file.fileno()).st_size  # zero for a pipe
        limits.check_limit(size, limits.MAX_FILE_BYTES, "bytes", name)
        data = file.read() if size else read_limited(file, limits.MAX_FILE_BYTES, name)
    return Content(data, name, Path(name))


def _read_stream(stream: IO[Any]) -> Content:
    if not hasattr(stream, "read"):
        raise ParameterError(f"expected a path or an open file, not {type(stream).__name__}")
    name = getattr(stream, "name", None)
    name = name if name and isinstance(name, str) else "<stream>"
    path = Path(name) if os.path.isfile(name) else None
    try:
        return Content(read_limited(stream, limits.MAX_FILE_BYTES, name), name, path)
    except UnicodeError as error:
        cause = f"the text cannot be decoded ({error}); open the file in binary mode"
        raise GraphFormatError(cause, name) from error


def _unwrap(content: Content, room: int) -> Content | None:
    """What is inside one layer of compression or one archive; None if there is no such layer."""
    packed, name = BytesIO(content.data), content.name
    for start, open_compressed in COMPRESSIONS.values():
        if re.match(start, content.data):
            with open_compressed(packed) as stream:
                return Content(read_limited(stream, room, name), name, content.path)
    if _TAR_START.match(content.data):
        with tarfile.open(fileobj=packed, mode="r:") as tar:
            member = _graph_member([entry.name for entry in tar if entry.isfile()], name)
            stream = tar.extractfile(member) or BytesIO()
            return Content(read_limited(stream, room, name), f"{name}/{member}")
    if content.is_zip:
        with zipfile.ZipFile(packed) as archive:
            files = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
            if "[Content_Types].xml" in files or "mimetype" in files:
                raise GraphFormatError("this is a workbook or a document; save it as CSV", name)
            if not all(file.endswith(".npy") for file in files):
                member = _graph_member(files, name)
                return Content(read_limited(archive.open(member), room, name), f"{name}/{member}")
    return None


def _graph_member(names: list[str], archive: str) -> str:
    """The one graph in an archive.

    The SuiteSparse collection puts it in `NAME/NAME.mtx`, beside other matrices.
    """
    paths = {name: PurePosixPath(name) for name in names}
    visible = [name for name, path in paths.items() if not path.name.startswith(".")]
    graphs = [name for name in visible if paths[name].suffix.lower() in _GRAPH_SUFFIXES]
    main = [name for name in graphs if paths[name].name == f"{paths[name].parent.name}.mtx"]
    for candidates in (main, graphs, visible):
        if len(candidates) == 1:
            return candidates[0]
    listed = ", ".join((graphs or visible)[:10]) or "no file"
    raise GraphFormatError(f"the archive holds {listed}; unpack it and name one graph", archive)
