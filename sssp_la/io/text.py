"""Convert a text file to a standard form: UTF-8, with a line feed at the end of every line."""

import codecs
import re
from collections.abc import Iterator
from io import BytesIO
from typing import NamedTuple

import chardet

from ..errors import GraphFormatError, LimitError
from . import limits
from .source import Content

#: The encodings that a file may have. With more to choose from, short files would be misread.
_ENCODINGS = [
    *("utf-8", "utf-8-sig", "cp1252"),
    *("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"),
]
_SAMPLE_BYTES = 256
_NOT_TEXT = "the file is damaged, or it is not a kind of graph file"
#: DOS programs end a file with Ctrl-Z.
_END_OF_FILE = b"\x1a"
_FILLED_LINE = re.compile(rb"\S[^\n]*\n")
_EXCERPT_LENGTH = 60


class Line(NamedTuple):
    """A line of a file, without the spaces around it.

    `start` is the byte offset at which the line begins, and `end` is the offset of the next line.
    """

    number: int
    text: str
    start: int
    end: int


class Text:
    """The content of a text file, with methods that give its lines and report errors in them."""

    def __init__(self, content: Content, first_line: int = 1) -> None:
        self.name, self.suffix, self.path = content.name, content.suffix, content.path
        self.beside, self.separator = content.beside, content.separator
        self.data = _end_lines(_to_utf8(content.data, content.name))
        #: Pairs of a byte offset and its line number. `_origin` is the start of the file, and
        #: `_counted` is the latest lookup, from which the next lookup continues counting.
        self._origin = self._counted = (0, first_line)
        if (offset := self.data.find(b"\0")) >= 0:
            raise self.error(f"a zero byte: {_NOT_TEXT}", self.line_at(offset))
        self._check_line_lengths()

    def error(self, cause: str, line: int | None = None) -> GraphFormatError:
        return GraphFormatError(cause, self.name, line)

    def line_at(self, offset: int) -> int:
        """The number, from 1, of the line that holds the byte at `offset`."""
        known, line = self._counted if offset >= self._counted[0] else self._origin
        self._counted = (offset, line + self.data.count(b"\n", known, offset))
        return self._counted[1]

    def lines(self, start: int = 0, end: int | None = None) -> Iterator[Line]:
        """The lines between two offsets, except blank ones."""
        for match in _FILLED_LINE.finditer(self.data, start, self._end(end)):
            if text := match[0].decode().strip():
                first = self.data.rfind(b"\n", 0, match.start()) + 1
                yield Line(self.line_at(first), text, first, match.end())

    def raw_lines(self, start: int, end: int | None = None) -> Iterator[tuple[int, int, str]]:
        """The number, offset and whole text of every line between two offsets."""
        stream, end = BytesIO(self.data), self._end(end)
        stream.seek(start)
        for number, line in enumerate(stream, self.line_at(start)):
            if start >= end:
                return
            yield number, start, line.decode()
            start += len(line)

    def _end(self, end: int | None) -> int:
        return len(self.data) if end is None else end

    def _check_line_lengths(self) -> None:
        start, limit = 0, limits.MAX_LINE_BYTES
        while start < len(self.data):
            end = self.data.rfind(b"\n", start, start + limit + 1)
            if end < 0:
                place = f"{self.name}, line {self.line_at(start)}"
                raise LimitError(f"{place}: the line is longer than the limit of {limit:,} bytes")
            start = end + 1


def excerpt(text: str) -> str:
    """Quote a piece of a file for a message, and shorten the piece if it is long."""
    return repr(text if len(text) <= _EXCERPT_LENGTH else text[:_EXCERPT_LENGTH] + "…")


def decoded(data: bytes, name: str) -> str:
    """Decode a file's bytes, which may have any of the encodings that docs/files.md lists.

    `name` is the name of the file, for error messages.
    """
    data = data.removeprefix(codecs.BOM_UTF8)
    shown = data.replace(_END_OF_FILE, b" ")  # chardet would take Ctrl-Z for binary data.
    found = chardet.detect(shown, max_bytes=len(data) + 1, include_encodings=_ENCODINGS)["encoding"]
    if found is None:
        raise GraphFormatError(f"a zero byte or other control codes: {_NOT_TEXT}", name)
    try:
        # Windows-1252 leaves five bytes undefined. Escaping them keeps distinct labels distinct.
        text = data.decode(found, "backslashreplace" if "1252" in found else "strict")
    except UnicodeDecodeError:
        raise GraphFormatError(f"the {found} text is damaged or cut short", name) from None
    # Joined files have byte-order marks in the middle too.
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _to_utf8(data: bytes, name: str) -> bytes:
    """Plain ASCII is UTF-8 already, and most large files are thus spared two copies."""
    is_ascii = data.isascii() and b"\0" not in data[:_SAMPLE_BYTES]
    return data if is_ascii else decoded(data, name).encode()


def _end_lines(data: bytes) -> bytes:
    if b"\r" in data:
        # CR CR LF is what Python's csv module writes on Windows without newline="".
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(_END_OF_FILE)
    return data if data.endswith(b"\n") else data + b"\n"
