"""The door to matplotlib, which is imported only when a figure is drawn."""

from typing import TYPE_CHECKING, Any

from ..errors import ParameterError, import_extra
from .shapes import Picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_UNITS_PER_INCH = 90


def axes(ax: "Axes | None", size: tuple[float, float] = (6.4, 3.8)) -> "Axes":
    """The caller's axes, or those of a new figure of this many inches."""
    if ax is None:
        pyplot = import_extra("matplotlib.pyplot", "viz")
        ax = pyplot.subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, import_extra("matplotlib.axes", "viz").Axes):
        raise ParameterError(f"ax must be one matplotlib Axes; got {type(ax).__name__}")
    return ax


def show(picture: Picture, title: str, ax: "Axes | None", math: bool = False) -> "Axes":
    ax = axes(ax, (picture.width / _UNITS_PER_INCH, picture.height / _UNITS_PER_INCH + 0.4))
    from .paint import paint

    paint(picture, ax)
    return titled(ax, title, math)


def palette(ax: "Axes") -> dict[str, Any]:
    from .paint import colours

    return colours(ax)


def titled(ax: "Axes", title: str, math: bool = False) -> "Axes":
    """`math` is only for a title with none of the user's text in it."""
    ax.set_title(title, fontsize="medium", parse_math=math, usetex=False)
    return ax


def chart(ax: "Axes", xlabel: str, ylabel: str) -> "Axes":
    """Label the axes, and quieten their frame."""
    ax.set(xlabel=xlabel, ylabel=ylabel, axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color=palette(ax)["faint"])
    return ax


def legend(ax: "Axes", handles: list[Any], names: list[str]) -> None:
    """A legend, beside the axes if it is long, with the names as they are, even `$x$` or `_x`."""
    blanks = [" "] * len(names)
    beside = {"loc": "upper left", "bbox_to_anchor": (1, 1)} if len(names) > 5 else {"loc": "best"}
    box = ax.legend(handles, blanks, edgecolor="none", fontsize="small", handlelength=3, **beside)
    for entry, name in zip(box.get_texts(), names, strict=True):
        entry.set(text=name, parse_math=False, usetex=False)
