"""One scene as LaTeX to `\\input`. It needs no package, and all of the user's text stays text."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..display import one_line
from .frames import Frame
from .scenes import Scene, Scenes
from .terms import Terms

_MATHEMATICS = {
    **{"∞": r"\infty", "≤": r"\le", "≥": r"\ge", "≈": r"\approx", "→": r"\to", "×": r"\times"},
    **{"Δ": r"\Delta", "θ": r"\theta", "ρ": r"\rho", "¬": r"\neg", "ᵀ": "^T", "·": r"\cdot"},
    **{"⟨": r"\langle", "⟩": r"\rangle", "⊕": r"\oplus", "⊗": r"\otimes", "−": "-"},
}
_TEXT = str.maketrans(
    {symbol: f"${command}$" for symbol, command in _MATHEMATICS.items()}
    # The typewriter font has all of ASCII in its own place. Braces break ligatures such as "--".
    | {c: rf"{{\ttfamily\char{ord(c)}}}" for c in '\\{}^~"<>|`_$'}
    | {c: f"\\{c}" for c in "#%&"}
    | {c: f"{{{c}}}" for c in "[]*-"}
    | {"–": "--", "…": r"\dots{}", "“": "``", "”": "''"}
)
#: A larger matrix is cut down to the rows and columns in use.
_WHOLE = 16


def latex(scenes: Scenes, scene: Scene) -> str:
    parts = [
        rf"\noindent\textbf{{{_text(scenes.title)}. {_text(scene.round)}.}}",
        _text(" ".join(scene.sentence)),
        "",
        rf"\begin{{center}}{_text(scene.formula)}\end{{center}}",
    ]
    if scene.frame is not None and scene.frame.step.products:
        parts += _product(scenes.terms, scene.frame)
    parts += _lines(f"{_text(name)}: {_text(sum_)}, {_text(x)}" for _, name, sum_, x in scene.sums)
    parts += _lines(_code(scene), r"\footnotesize\ttfamily")
    state = (_text(f"{name}: {words}" if name else words) for name, words in scene.state)
    key = "; ".join(_text(f"{symbol}: {meaning}") for symbol, meaning in scene.symbols)
    return "\n".join([*parts, *_lines([*state, key], r"\footnotesize"), ""])


def _text(words: str) -> str:
    return one_line(words).translate(_TEXT)


def _lines(lines: Iterable[str], font: str = "") -> list[str]:
    body = [rf"\mbox{{}}{line}\par" for line in lines]
    return [rf"\begin{{flushleft}}{font}", *body, r"\end{flushleft}"] if body else []


def _code(scene: Scene) -> Iterator[str]:
    for is_marked, line in scene.loop:
        mark = r"$\triangleright$" * is_marked
        yield rf"\makebox[1.5em][l]{{{mark}}}" + _text(line).replace(" ", "\\ ")


def _product(terms: Terms, frame: Frame) -> Iterator[str]:
    """The operand beside the matrix, over the product and d. What changed d is bold."""
    first, rows = frame.step.products[0], np.arange(len(frame.after))
    columns = rows
    if len(rows) > _WHOLE:
        rows, columns = np.flatnonzero(frame.frontier), np.flatnonzero(frame.entries)

    def cells(values: np.ndarray, shown: np.ndarray, bold: np.ndarray) -> list[str]:
        words = (_text(terms.number(values[v])) if shown[v] else r"$\cdot$" for v in columns)
        return [rf"\textbf{{{x}}}" if bold[v] else x for v, x in zip(columns, words, strict=True)]

    def row(*entries: str) -> str:
        return " & ".join(entries) + r" \\"

    names = [_text(name) for name in terms.short_names]
    is_long = max(map(len, names)) > 3  # then columns go by the numbers of their rows
    numbers = [f"({k + 1})" if is_long else name for k, name in enumerate(names)]
    if is_long and len(rows) == len(names):
        names = [f"{name} {number}" for name, number in zip(names, numbers, strict=True)]
    elif is_long:
        numbers = names
    weights = np.ones_like(frame.weights) if frame.is_boolean else frame.weights
    everywhere, has_entry = np.ones_like(frame.final), frame.entries
    yield r"\begin{center}\scriptsize\setlength{\tabcolsep}{2pt}"
    yield rf"\begin{{tabular}}{{r|c|{'c' * len(columns)}}}"
    yield row(_text(first.matrix), _text(first.operand), *(numbers[v] for v in columns)) + r"\hline"
    for u in rows:
        offered = terms.number(1 if frame.is_boolean else frame.offered[u])
        edges = cells(weights[u], frame.band[u], frame.won[u])
        yield row(names[u], _text(offered) * bool(frame.frontier[u]), *edges)
    yield r"\hline"
    product = cells(frame.product, has_entry, frame.improved & has_entry)
    yield row(_text(first.formula.partition("= ")[2]), "", *product)
    yield row("old d", "", *cells(frame.before, everywhere, ~everywhere))
    yield row("new d", "", *cells(frame.after, everywhere, frame.improved))
    yield r"\end{tabular}\end{center}"
