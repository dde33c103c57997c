"""Detect ids in a table that are probably not what the file's author meant."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..doubts import warn
from ..edges import Edges
from ..numerals import is_number
from ..source import Content
from ..text import Text, excerpt
from .columns import SAMPLE_ROWS, Columns, Request
from .doubtful_ends import is_chain
from .header import TextTable
from .names import TOTALS, counts_rows, names_both_ends
from .rows import BLANKS, COMMENT_MARKS, filled_width, find_separator, read_rows, split, usual_width

_HASHTAG = re.compile(rb"^[#%]\w.*", re.MULTILINE)
_FAILURE = r"#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)"
_LINE_WITH_FAILURE = re.compile(f"{_FAILURE}.*".encode())
_DIGITS = re.compile(r"-?[0-9]+")
#: If more ids than this are text among integer ids, the mixture is assumed to be deliberate.
_FEW_STRAYS = 3
#: In a list with fewer rows than this, the first link may differ from the others by chance.
_ODDITY_IS_NO_CHANCE = 10


def check_ids(
    text: Text, table: TextTable, columns: Columns, edges: Edges, request: Request
) -> None:
    _refuse_failed_formulas(text, table, columns)
    if request.format is None and 0 not in columns[:2]:
        _warn_of_totals(text, table)
    if request.format is None and not (table.names or table.start) and _is_numbering(table, edges):
        cause = (
            "the first row is read as an edge, but it may number the columns, as pandas does; "
            'give format="headed" if it is a header, or format="edgelist" to keep it as an edge'
        )
        warn(str(text.error(cause, table.sample[0].number)))
    if np.asarray(edges.labels).dtype != object:
        return
    if request.format is None:
        _refuse_hashtags(text, table, columns)
    _warn_of_stray_ids(text, table, columns, edges)
    if not (table.names or request.has_ends) and edges.weights is None:
        _warn_of_header(text, table, edges)


def with_hashtags_quoted(text: Text, are_ids: bool) -> Text | None:
    """Put quotes around ids that begin with # or %, so that their rows are not read as comments.

    An example is the row `#ai,#ml,2`. If `are_ids` is False, the file itself must show that these
    rows are links. It does so if such an id also occurs in the second column, or if the header
    would otherwise have no rows below it. The result is None if there are no such rows.
    """
    if not next(_hashtags(text.data), None):
        return None
    lines = (line.text for line in text.lines())
    kept = (s for s in lines if not s.startswith(COMMENT_MARKS) or _HASHTAG.match(s.encode()))
    top = list(islice(kept, SAMPLE_ROWS))
    separator = text.separator or find_separator(top)
    rows = [split(line, separator) for line in top]
    width, gap = usual_width(rows), " \t" if separator == BLANKS else separator
    is_tag = [cells[0].startswith(("#", "%")) for cells in rows]
    are_all = bool(rows) and _is_header(rows[0]) and not is_tag[0] and all(is_tag[1:])
    second = rf'^(?![#%/]\W)[^\n{gap}]+[{gap}]+ *"?(?!{_FAILURE})[#%]\w'.encode()
    if not (are_ids or are_all or re.search(second, text.data, re.MULTILINE)):
        return None

    def quoted(match: re.Match[bytes]) -> bytes:
        cells = split(match[0].decode(), separator)
        if filled_width(cells) != width or _is_header(cells):
            return match[0]
        return b'"%s"%s' % (first := cells[0].encode(), match[0][len(first) :])

    data = _HASHTAG.sub(quoted, text.data)
    return Text(Content(data, text.name, text.path, separator=text.separator))


def _hashtags(data: bytes) -> Iterator[re.Match[bytes]]:
    """The lines that open like a hashtag, outside quotes. Most files have marks only at the top."""
    last = [data.rfind(b"\n" + mark, 0, data.rfind(mark) + 1) for mark in (b"#", b"%")]
    start = quotes = 0
    for match in _HASHTAG.finditer(data, 0, data.find(b"\n", max(last) + 1)):
        quotes += data.count(b'"', start, match.start())
        start = match.start()
        if quotes % 2 == 0:
            yield match


def _is_header(cells: list[str]) -> bool:
    has_values = any(is_number(cell) or cell.startswith("#") for cell in cells[1:])
    return names_both_ends(cells) and not has_values


def _warn_of_totals(text: Text, table: TextTable) -> None:
    """A spreadsheet's last row may hold the sums of the ids."""
    start = text.data.rfind(b"\n", 0, -1) + 1
    first = split(text.data[start:-1].decode(), table.separator)[:1]
    is_new = all(row.cells[:1] != first for row in table.sample if row.start < start)
    if is_new and "".join(first).casefold() in TOTALS:
        cause = 'the last row may hold totals; delete it, or give format="edgelist" to keep it'
        warn(str(text.error(cause, text.line_at(start))))


def _is_numbering(table: TextTable, edges: Edges) -> bool:
    """Whether a first row of 0, 1, 2, … is so unlike the other rows that it may be a header."""
    top, *below = (row.cells[: table.width] for row in table.sample)
    is_long = len(below) >= _ODDITY_IS_NO_CHANCE
    if top[0] != "0" or not counts_rows(top) or not below:
        return False
    columns = list(zip(*below, strict=False))
    if any(all("." in cell for cell in cells) for cells in columns):  # pandas writes floats so.
        return True
    if len(below) < 2 or (table.separator == BLANKS and not is_long):
        return False
    ends, u, v = np.array([edges.tails[1:], edges.heads[1:]]), edges.tails[0], edges.heads[0]
    is_repeated = ((ends[0] == u) & (ends[1] == v)).any()
    has_no_integers = any(not any(map(_DIGITS.fullmatch, cells)) for cells in columns)
    if is_repeated or has_no_integers or not (u in ends or v in ends):
        return True
    is_astray = {"0", "1"}.isdisjoint(below[0][:2]) or not (u in ends or is_chain(*columns[:2]))
    w = edges.weights
    return is_long and (is_astray or (w is not None and not w[1:].min() / 2 <= w[0] <= w[1:].max()))


def _warn_of_header(text: Text, table: TextTable, edges: Edges) -> None:
    """Warn if the first row may be a header with unusual names.

    Read as a link, such a header would share no vertex with any other link.
    """
    ends = np.append(edges.tails, edges.heads)
    degrees, cells = np.bincount(ends), table.sample[0].cells[:2]
    is_apart = degrees[edges.tails[0]] == degrees[edges.heads[0]] == 1
    others_meet = (np.maximum(degrees[edges.tails], degrees[edges.heads])[1:] > 1).sum()
    is_odd = is_apart and 10 * others_meet > 9 * (len(edges.tails) - 1)
    if is_odd and not any(map(is_number, cells)):
        cause = (
            "the first row is read as an edge, but it may be a header; if it is, give "
            'source_column="{}", target_column="{}", and otherwise source_column=0, target_column=1'
        )
        warn(str(text.error(cause.format(*cells), table.sample[0].number)))


def _refuse_failed_formulas(text: Text, table: TextTable, columns: Columns) -> None:
    """Refuse a spreadsheet's error value, such as `#N/A`, in place of an id.

    In the first column, the value would turn its row into a comment. In another column, the value
    would become a vertex that connects unrelated rows.
    """
    data = text.data
    end = data.find(b"\n", max(data.rfind(b"#"), 0))  # in most files, the end of the top comments
    for match in _LINE_WITH_FAILURE.finditer(data, 0, end):
        line = data[data.rfind(b"\n", 0, match.start()) + 1 : match.end()].decode().strip()
        cells = split(line, table.separator)
        if filled_width(cells) != table.width:
            continue
        for k in [0] if line.startswith(COMMENT_MARKS) else columns[:2]:
            if re.fullmatch(_FAILURE, cells[k]):
                cause = f"{cells[k]} is a spreadsheet's error; correct the cell or delete the line"
                raise text.error(cause, text.line_at(match.start()))


def _refuse_hashtags(text: Text, table: TextTable, columns: Columns) -> None:
    """Among names, `#tag,other,5` may be an edge as well as a comment."""
    for match in _hashtags(text.data):
        cells = split(line := match[0].decode(), table.separator)
        if filled_width(cells) != table.width:
            continue
        if (
            match.start() > table.start
            if columns.weight is None
            else is_number(cells[columns.weight])
        ):
            raise text.error(
                f"{excerpt(line)} may be an edge or a comment; "
                'give format="csv" if such lines are edges, or format="edgelist" if not',
                text.line_at(match.start()),
            )


def _warn_of_stray_ids(text: Text, table: TextTable, columns: Columns, edges: Edges) -> None:
    """Warn if a few ids such as `NaN` or `1.23E+11` occur among integer ids.

    Such an id turns all the labels into text, and may merge vertices that should be different.
    """
    labels = np.asarray(edges.labels).tolist()
    if isinstance(labels[0], str) and labels[0] >= ":":  # in order, so none opens with a digit
        return
    strays = {label for label in labels if not _DIGITS.fullmatch(str(label))}
    integers = len(labels) - len(strays)
    are_few = len(strays) <= _FEW_STRAYS and len(strays) < integers
    if not (strays and integers and (are_few or all(map(is_number, strays)))):
        return
    for row in read_rows(text, table.separator, table.start):
        if found := strays & {row.cells[columns.source], row.cells[columns.target]}:
            warn(
                f"{text.name}, line {row.number}: the id {excerpt(min(found))} is not an integer "
                "as others are, so all ids are read as text"
            )
            return
