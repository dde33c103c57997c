"""`step_through`: a run as a page that needs nothing but a browser, or as slides."""

import os
from pathlib import PurePath
from typing import Any

from .._cached import cached_property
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
    """A run that can be viewed step by step, as `step_through` returns it.

    A notebook shows the player in place, and `save` writes it to a file.
    """

    def __init__(self, result: ShortestPaths | NegativeCycleError, pos: Any = None) -> None:
        self._result = run_of(result)
        self._scenes = Scenes(self._result, pos)

    def save(self, path: str | os.PathLike[str], step: int | None = None) -> None:
        """Write the run to a file, in the format that the file's suffix names.

        An existing file is replaced only once the new file is complete.

        Parameters
        ----------
        path : str or path
            A .pdf file has a page for each step, and a .gif file has a frame for each step. Both
            need matplotlib. A .svg or .tex file holds one step. Under any other name, the player
            is written as one HTML file that needs no other files.
        step : int, optional
            The only step to write, counted from 0, or from the end if it is negative. It is
            required for .svg and .tex, optional for .pdf, and not allowed for .gif and HTML.

        Raises
        ------
        ParameterError
            If the suffix names a format that cannot be written, such as .png or .mp4, or if `step`
            is missing, out of range or not allowed.
        MissingExtraError
            If the format needs matplotlib, and matplotlib is not installed.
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
    """Return a player that shows a traced run step by step: the graph, the product and the code.

    The player is HTML, and needs no network, kernel or notebook extension. A graph of up to 64
    vertices is shown with all its numbers. A graph of up to 5,000 vertices is shown as dots, and
    for a larger graph the player shows only the counts of each round.

    Parameters
    ----------
    result : ShortestPaths or NegativeCycleError
        The result of a search that ran with `trace=True`, or the error that such a search raised.
    pos : mapping, array or path, optional
        Where to draw the vertices: a mapping from each label to (x, y), an array with one such row
        for each position, or a DIMACS .co file. By default the layout is computed from the graph.

    Raises
    ------
    ParameterError
        If `result` has no trace, or `pos` does not fit the graph.

    Examples
    --------
    >>> from sssp_la import dijkstra
    >>> step_through(dijkstra([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 0, trace=True))
    <Player: shortest paths from 0 by dijkstra: 3 of 3 vertices reached, farthest 5; ...>
    """
    return Player(result, pos)


def format_of(path: str | os.PathLike[str], step: int | None) -> str:
    """Return the format that `save` would write under this name, or raise `ParameterError`."""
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
