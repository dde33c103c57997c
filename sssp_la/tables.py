"""Small tables as text and as HTML, for reprs."""

from collections.abc import Sequence
from html import escape
from typing import Any

Rows = Sequence[Sequence[Any]]


def text_table(header: Sequence[str], rows: Rows) -> str:
    lines = [[str(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def html_table(caption: str, header: Sequence[str], rows: Rows) -> str:
    """Cells stay text: markup is escaped, and the classes keep MathJax away from `$x$`."""
    body = "".join(_html_row("td", row) for row in rows)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{_html_text(caption)}</p>'
        f"<table><thead>{_html_row('th', header)}</thead><tbody>{body}</tbody></table></div>"
    )


def _html_row(tag: str, cells: Sequence[Any]) -> str:
    shown = (f'<{tag} style="text-align:left">{_html_text(cell)}</{tag}>' for cell in cells)
    return f"<tr>{''.join(shown)}</tr>"


def _html_text(value: Any) -> str:
    # JupyterLab's MathJax ignores those classes, but pairs no dollar signs across elements.
    return escape(str(value)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")
