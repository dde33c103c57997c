"""`step_through`: a run as a page that needs nothing but a browser, or as slides."""

import os
from functools import cached_property
from pathlib import PurePath
from typing import Any

from ..display import one_line
from ..errors import NegativeCycleError, ParameterError
from ..io.atomic import atomic_write
from ..results.paths import ShortestPaths, answer_of
from ..results.trace import describe_parameters
from . import page, slides
from .frames import run_of
from .latex import latex
from .scenes import Scenes

#: Suffixes that promise a format which `save` does not write.
_OTHERS = (
    ".apng .avif .bmp .eps .heic .ico .jpeg .jpg .pgf .png .ps .svgz .tif .tiff .webp "
    ".avi .flv .m4v .mkv .mov .mp4 .mpeg .mpg .ogv .webm .wmv "
    ".doc .docx .odp .odt .ppt .pptx .xlsx .csv .ipynb .json .npy .npz .gz .zip"
)


class Player:
    """What `step_through` returns. A notebook shows it, and `save` writes it to a file."""

    def __init__(self, result: ShortestPaths | NegativeCycleError, pos: Any = None) -> None:
        self._result = run_of(result)
        self._scenes = Scenes(self._result, pos)

    def save(self, path: str | os.PathLike[str], step: int | None = None) -> None:
        """Write the run in the format that the suffix names. A file is replaced all at once.

        .pdf has a page for each step, and .gif a frame; both need matplotlib. .svg and .tex hold
        the one `step` that is given, and so may .pdf. A suffix that promises another format, such
        as .png, is a `ParameterError`. Under any other name it is one self-contained HTML file.
        """
        kind, scenes = format_of(path, step), self._scenes
        if kind == "html":
            content = page.document(scenes.title, self._element).encode()
        elif kind == "tex":
            content = latex(scenes, scenes[step]).encode()
        else:
            chosen = scenes if step is None else [scenes[step]]
            content = slides.WRITERS[kind](slides.slide(scenes, scene) for scene in chosen)
        with atomic_write(path) as file:
            file.write(content)

    def __repr__(self) -> str:
        stats = self._result.stats
        summary = one_line(answer_of(self._result).summary(stats.method))
        if parameters := describe_parameters(stats.parameters):
            summary += f" ({parameters})"
        return (
            f"<Player: {self._scenes.terms.subject.lower()} {summary}; call save(path) to write it>"
        )

    def _repr_html_(self) -> str:
        return self._element

    @cached_property
    def _element(self) -> str:
        return page.element(self._scenes)


def step_through(result: ShortestPaths | NegativeCycleError, *, pos: Any = None) -> Player:
    """An HTML player for a traced run: the graph, the product and the code, step by step.

    It needs no network, kernel or extension. Past 64 vertices it shows the search as dots, and
    past 5,000 each round's counts. `pos` is as for `draw_graph`.

    Examples
    --------
    >>> from sssp_la import dijkstra
    >>> step_through(dijkstra([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 0, trace=True))
    <Player: shortest paths from 0 by dijkstra: 3 of 3 vertices reached, farthest 5; ...>
    """
    return Player(result, pos)


def format_of(path: str | os.PathLike[str], step: int | None) -> str:
    """What `save` would write under this name, if it can."""
    suffix = PurePath(os.fsdecode(path)).suffix.lower()
    if suffix in _OTHERS.split():
        raise ParameterError(
            f"a player cannot be saved as {suffix}; use .html, .pdf or .gif, or for one step .svg "
            "or .tex"
        )
    kind = suffix[1:] if suffix in (".pdf", ".gif", ".svg", ".tex") else "html"
    if step is None and kind in ("svg", "tex"):
        raise ParameterError(f"a {suffix} file holds one step; say which step")
    if step is not None and kind in ("html", "gif"):
        raise ParameterError("one step is saved as .svg, .tex or .pdf; change the suffix")
    return kind
