"""Small tables as text and as HTML, for reprs."""

import unicodedata
from collections.abc import Sequence
from html import escape
from typing import Any

Lines = Sequence[Sequence[Any]]


def one_line(value: Any) -> str:
    """The value as text, with line breaks and other control characters spelt out."""
    return "".join(repr(c)[1:-1] if _is_control(c) else c for c in str(value))


def text_width(text: str) -> int:
    """How many columns of a terminal the text takes."""
    spacing = (c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in spacing)


def text_table(header: Sequence[str], rows: Lines) -> str:
    lines = [[one_line(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(text_width, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(_padded, line, widths)).rstrip() for line in lines)


def html_table(caption: str, header: Sequence[str], rows: Lines) -> str:
    """Cells stay text: markup is escaped, and the classes keep MathJax away from `$x$`."""
    body = "".join(_html_row("td", row) for row in rows)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{html_text(caption)}</p>'
        f"<table><thead>{_html_row('th', header)}</thead><tbody>{body}</tbody></table></div>"
    )


def _is_control(character: str) -> bool:
    """The last two code points of the basic plane count too, because XML forbids them."""
    return (
        unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp") or character in "\ufffe\uffff"
    )


def _padded(text: str, width: int) -> str:
    return text + " " * (width - text_width(text))


def _html_row(tag: str, cells: Sequence[Any]) -> str:
    shown = (f'<{tag} style="text-align:left">{html_text(cell)}</{tag}>' for cell in cells)
    return f"<tr>{''.join(shown)}</tr>"


def html_text(value: Any) -> str:
    # JupyterLab's MathJax ignores those classes, but pairs no dollar signs across elements.
    return escape(one_line(value)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")
