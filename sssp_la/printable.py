"""Text that `print` can write, whatever the encoding of standard output.

On Windows, output to a pipe or a file is often in Windows-1252, which lacks most of our symbols.
"""

import sys

_PLAIN = {
    **{"⟨": "<", "⟩": ">", "≤": "<=", "≥": ">=", "→": "->", "ᵀ": "^T", "¬": "~", "′": "'"},
    **{
        "Δ": "delta",
        "θ": "theta",
        "ρ": "rho",
        "∞": "inf",
        "−": "-",
        "…": "...",
        "·": ".",
        "×": "x",
    },
}


def printable(text: str) -> str:
    """The text, with a plain spelling for each character that standard output cannot encode."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    lacking = {c: plain for c, plain in _PLAIN.items() if not c.encode(encoding, "ignore")}
    spelt = text.translate(str.maketrans(lacking))
    return spelt.encode(encoding, "backslashreplace").decode(encoding)


class Printable:
    """A base for the classes whose `repr` has symbols or labels. Their `str` is printable."""

    __slots__ = ()

    def __str__(self) -> str:
        return printable(repr(self))
