"""Read the bytes of a path or an open file, and undo any compression or archive around them."""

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
from dataclasses import dataclass, field, replace
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import IO, Any

from ..errors import GraphFormatError, LimitError, ParameterError
from . import limits
from .doubts import warn
from .edges import listed

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

#: For each suffix: how such a file begins, and the function that opens it.
COMPRESSIONS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    ".gz": (rb"\x1f\x8b", gzip.open),
    ".bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2.open),
    ".xz": (rb"\xfd7zXZ\x00", lzma.open),
}
#: A browser may compress a .tar.gz file a second time. More layers than this do not arise by
#: accident.
_MAX_LAYERS = 4
_READ_BYTES = 2**22
_TAR_START = re.compile(rb".{257}ustar(\x00| {2}\x00)", re.DOTALL)
_GRAPH_NAME = re.compile(
    r"out\..*|.*\.(mtx|gr|graph|metis|e|edges|edgelist|csv|tsv|graphml|gml|gexf|net|parquet|xlsx|npz)"
    r"(\.(gz|bz2|xz))?|(?!.*_(trips|node|flow)\.).*\.tntp"
)
#: What is published beside a graph: its description, and tables of its vertices.
_SIDE_NAME = re.compile(
    r"(readme|licen[cs]e|citation|notes?|info|description|meta|ent|rel)(\..*)?|.*\.(md|html?|pdf|v|properties)"
    r"|(.*[-_.])?(nodes?|vertices|gprops|features|target|labels)\.\w+"
)
_LINKS_NAME = re.compile(r"out\..*|(.*[-_.])?(edges|links?)\.\w+")
_DAMAGE = (
    *(EOFError, OSError, ValueError, RuntimeError, OverflowError, IndexError),
    *(zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile),
)


@dataclass(frozen=True)
class Content:
    """The bytes of a file, together with the name that messages use for the file."""

    data: bytes
    name: str
    #: Where the file is, if that is known.
    path: Path | None = None
    #: Whether the file came out of an archive. `beside` holds, by suffix, the companion files of
    #: the same name in that archive.
    is_member: bool = False
    beside: dict[str, bytes] = field(default_factory=dict)
    #: What stands between the cells, if that is known.
    separator: str | None = None

    @property
    def suffix(self) -> str:
        """The suffix that hints at the format: `.mtx` for `Roads.MTX.gz`."""
        suffixes = PurePosixPath(self.name.lower()).suffixes
        return next((s for s in reversed(suffixes) if s not in COMPRESSIONS), "")

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @property
    def is_workbook(self) -> bool:
        """Whether a zip archive is a workbook, or some other document."""
        with reporting_damage(self.name), zipfile.ZipFile(BytesIO(self.data)) as archive:
            return bool({"[Content_Types].xml", "mimetype"} & set(archive.namelist()))


def load(source: Source, member: str | None = None) -> Content:
    """Read all of `source`, and unpack it if its first bytes show compression or an archive.

    From an archive, the file `member` is taken. If `member` is None, the file that holds the
    archive's graph is taken.
    """
    content = _read(source)
    room = limits.room_to_expand(len(content.data))
    for _ in range(_MAX_LAYERS):
        with reporting_damage(content.name):
            inner = _unwrap(content, room, None if content.is_member else member)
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
    """Read the rest of `stream` as bytes, and raise `LimitError` if it exceeds `room` bytes.

    A text stream is encoded as UTF-8.
    """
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


def _unwrap(content: Content, room: int, member: str | None) -> Content | None:
    """What is inside one layer of compression or one archive; None if there is no such layer."""
    packed, name = BytesIO(content.data), content.name
    for start, open_compressed in COMPRESSIONS.values():
        if re.match(start, content.data):
            with open_compressed(packed) as stream:
                return replace(content, data=read_limited(stream, room, name))
    if _TAR_START.match(content.data):
        with tarfile.open(fileobj=packed, mode="r:") as tar:
            files = [entry.name for entry in tar if entry.isfile()]
            return _member(
                files, member, lambda file: tar.extractfile(file) or BytesIO(), room, name
            )
    if content.is_zip and not content.is_workbook:
        with zipfile.ZipFile(packed) as archive:
            files = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
            if not all(file.endswith(".npy") for file in files):
                return _member(files, member, archive.open, room, name)
    return None


def _member(
    files: list[str], wanted: str | None, opened: Callable[[str], IO[bytes]], room: int, name: str
) -> Content:
    """One graph of an archive, with LDBC's .v and .properties if they lie beside it."""
    found = _graph_member(files, wanted, name)
    stem, beside = found.removesuffix(".e"), {}
    for suffix in (".v", ".properties") if stem != found else ():
        if stem + suffix in files:
            beside[suffix] = read_limited(opened(stem + suffix), room, name)
    return Content(read_limited(opened(found), room, name), f"{name}/{found}", None, True, beside)


def _graph_member(files: list[str], wanted: str | None, archive: str) -> str:
    """Choose the file of an archive that holds the graph.

    That file is `NAME/NAME.mtx` in the SuiteSparse collection, `out.NAME` in KONECT, and `link.csv`
    in GMNS.
    """
    paths = {file: PurePosixPath(file.lower()) for file in files}
    visible = [file for file, path in paths.items() if not path.name.startswith(".")]
    data = [
        file
        for file in visible
        if not _SIDE_NAME.fullmatch(paths[file].name) or paths[file].name.startswith("out.")
    ]
    graphs = [file for file in data if _GRAPH_NAME.fullmatch(paths[file].name)]
    main = [file for file in graphs if paths[file].name == f"{paths[file].parent.name}.mtx"]
    links = [file for file in data if _LINKS_NAME.fullmatch(paths[file].name)]
    only_tables = all(paths[file].suffix in (".csv", ".tsv") or file in links for file in graphs)
    choices = [main, graphs, links if only_tables else [], data, visible]
    if wanted is not None:
        choices = [[file for file in files if f"/{file}".endswith(f"/{wanted}")]]
    for candidates in choices:
        if len(candidates) == 1:
            rivals = [file for file in data if paths[file].suffix in (".txt", ".dat")]
            rivals = [file for file in rivals if file not in candidates]
            if rivals and only_tables and wanted is None and candidates != links:
                warn(
                    f"{archive}: {candidates[0]} is read, but the graph may be in "
                    f'{listed(rivals)}; give member="{candidates[0]}" or member="{rivals[0]}"'
                )
            return candidates[0]
    cause = f"the archive holds {listed(graphs or visible) or 'no file'}; name one graph"
    example = f', as in member="{(graphs or data or visible)[0]}"' if visible else ""
    raise GraphFormatError(cause + example, archive)
