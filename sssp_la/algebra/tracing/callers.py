"""Finds the line of code that asked for a product, and that code's names for the operands."""

import ast
import io
import linecache
import re
import sys
import textwrap
import tokenize
import warnings
from functools import lru_cache
from itertools import islice
from types import CodeType, FrameType
from typing import Any

from ...results.loop import Listing
from ..handles import state_of

#: A listing reaches at most this many lines to either side of its product.
_REACH = 100


def caller() -> FrameType:
    """The frame in which `<<` stands."""
    frame = sys._getframe()  # noqa: SLF001
    while frame.f_back is not None and str(frame.f_globals.get("__name__")).startswith(
        "sssp_la.algebra."
    ):
        frame = frame.f_back
    return frame


def name_in(frame: FrameType, thing: Any, default: str, then: str = "") -> str:
    """The name of the variable whose state is `thing`.

    If there are several, prefer a name that stands before the text `then` on the running line. If
    there is none, return `default`, with a prime if a variable of that name holds something else.
    """
    names = [name for name, value in frame.f_locals.items() if state_of(value) is thing]
    if len(names) > 1:
        line = "".join(_lines_of(frame)[frame.f_lineno - 1 : frame.f_lineno])
        names.sort(key=lambda name: not re.search(rf"\b{re.escape(name)}\b\s*{then}", line))
    if names and not names[0].startswith("_"):
        return names[0]
    return f"{default}′" if default in frame.f_locals else default


def source_of(frame: FrameType) -> tuple[Listing | None, str]:
    """The code around the `<<` that is running, and the comment on its line.

    The listing is None if the code did not come from a file or a notebook cell, or if the file has
    changed so that no `<<` stands there any more.
    """
    code = frame.f_code
    linecache.checkcache(code.co_filename)
    text = "".join(_lines_of(frame))
    return _source(text, next(islice(code.co_positions(), frame.f_lasti // 2, None)))


def _lines_of(frame: FrameType) -> list[str]:
    """The lines of the file or the notebook cell from which the frame's code was compiled."""
    if frame.f_code.co_filename in ("<timed exec>", "<timed eval>"):
        return _timed_cell(frame.f_code).splitlines(keepends=True)
    return linecache.getlines(frame.f_code.co_filename, frame.f_globals)


def _timed_cell(code: CodeType) -> str:
    """The body of the `%%time` cell that this code came from, or "" if it cannot be found.

    IPython does not give such a cell to `linecache`, so it is looked up in the input history.
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    cells = shell.history_manager.input_hist_raw if shell and shell.history_manager else []
    # Statements at the top level belong to the running cell. A function may be from an older cell.
    is_top_level = code.co_name == "<module>"
    for cell in reversed(cells[-1:] if is_top_level else cells):
        if shell and (magic := re.search(r"^[ \t]*%%time\b.*\n", cell, re.MULTILINE)):
            body: str = shell.transform_cell(cell[magic.end() :])
            if is_top_level or _shape_of(code) in _functions_in(body):
                return body
    return ""


@lru_cache(maxsize=64)
def _functions_in(text: str) -> set[tuple[Any, ...]]:
    """The `_shape_of` each function that this text defines, at any depth."""
    try:
        with warnings.catch_warnings(action="ignore"):
            found = [compile(text, "", "exec", dont_inherit=True)]
    except (SyntaxError, ValueError):
        return set()
    for code in found:
        found += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
    return set(map(_shape_of, found))


def _shape_of(code: CodeType) -> tuple[Any, ...]:
    """What identifies a function, whichever flags it was compiled with."""
    return code.co_qualname, code.co_names, code.co_varnames, *code.co_positions()


@lru_cache(maxsize=64)
def _source(text: str, place: tuple[int | None, ...]) -> tuple[Listing | None, str]:
    try:
        with warnings.catch_warnings(action="ignore"):
            path = _path_to(ast.parse(text), place)
        tokens = list(tokenize.generate_tokens(io.StringIO(text).readline))
    except (SyntaxError, ValueError, tokenize.TokenError):
        return None, ""
    if not path:
        return None, ""
    functions = [node for node in path if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)]
    whole, product = functions[-1] if functions else path[0], path[-1]
    inner = path[path.index(whole) :]
    loop = next((node for node in inner if isinstance(node, ast.While | ast.For)), whole)
    hidden = _span(whole.body[0]) if functions and ast.get_docstring(whole) else ()
    numbers = [k for k in _span(whole) if k not in hidden and abs(k - product.lineno) <= _REACH]
    every = text.split("\n")
    lines = textwrap.dedent("\n".join(every[k - 1].rstrip().expandtabs(4) for k in numbers)).split(
        "\n"
    )
    listing = Listing(
        whole.name if functions else "",
        tuple(zip(numbers, lines, strict=True)),
        (_span(loop)[0], _span(loop)[-1]),
        _in_use(loop, product) - _spent(loop, product),
        _read_later(loop, product),
    )
    comments = (t for t in tokens if t.type == tokenize.COMMENT and t.start[0] in _span(product))
    return listing, " ".join(token.string.lstrip("# ") for token in comments)


def _path_to(node: ast.AST, place: tuple[int | None, ...]) -> list[Any]:
    """The chain of syntax nodes below `node` that leads to the `<<` at these lines and columns."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.BinOp) and isinstance(child.op, ast.LShift):
            here = child.lineno, child.end_lineno, child.col_offset, child.end_col_offset
            if here == place or (place[2] is None and here[0] == place[0]):
                return [child]
        if below := _path_to(child, place):
            return [child, *below]
    return []


def _in_use(loop: ast.AST, product: Any) -> frozenset[str]:
    """The loop's variables, except those that only hold a value left over from the last round."""
    names = [node for node in ast.walk(loop) if isinstance(node, ast.Name)]
    stored = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    return frozenset(
        name.id
        for name in names
        if name.id not in stored
        or name.lineno < product.lineno
        or (name.lineno <= product.end_lineno and isinstance(name.ctx, ast.Load))
    )


def _spent(loop: ast.AST, product: Any) -> set[str]:
    """The variables that are set only by `for` statements which do not hold the product."""
    others = (
        x for x in ast.walk(loop) if isinstance(x, ast.For) and product.lineno not in _span(x)
    )
    counters = {name for other in others for name in _names(other.target, ast.Store)}
    return {x.id for x in counters} - {x.id for x in _names(loop, ast.Store) - counters}


def _read_later(loop: ast.AST, product: Any) -> frozenset[str]:
    read = _names(loop, ast.Load)
    sooner = {name.id for name in read if name.lineno <= product.end_lineno}
    return frozenset(name.id for name in read) - sooner


def _names(node: ast.AST, use: type[ast.expr_context]) -> set[ast.Name]:
    return {x for x in ast.walk(node) if isinstance(x, ast.Name) and isinstance(x.ctx, use)}


def _span(node: Any) -> range:
    return range(node.lineno, node.end_lineno + 1)
