"""Helpers for matplotlib's axes. They import matplotlib only when a figure is drawn."""

from typing import TYPE_CHECKING, Any

from ..errors import ParameterError, import_extra
from .shapes import Picture, with_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

#: This scale gives a vertex's name matplotlib's default font size of 10 points.
_UNITS_PER_INCH = 100


def axes(ax: "Axes | None", size: tuple[float, float] = (6.4, 3.8)) -> "Axes":
    """The caller's axes, or those of a new figure of this many inches."""
    if ax is None:
        pyplot = import_extra("matplotlib.pyplot", "viz")
        ax = pyplot.subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, import_extra("matplotlib.axes", "viz").Axes):
        raise ParameterError(f"ax must be one matplotlib Axes; got {type(ax).__name__}")
    return ax


def font_scale() -> float:
    """matplotlib's font size, as a multiple of its default."""
    return float(import_extra("matplotlib", "viz").rcParams["font.size"] / 10)


def show(picture: Picture, title: str, ax: "Axes | None") -> "Axes":
    """Paint a picture. A new figure is sized so that its words have matplotlib's font size."""
    picture, inch = with_legend(picture), _UNITS_PER_INCH / font_scale()
    width = max(picture.width, 9 * len(title))
    ax = axes(ax, (width / inch + 0.1, (picture.height + 26) / inch + 0.1))
    from .paint import paint

    paint(picture, ax)
    return titled(ax, title)


def palette(ax: "Axes") -> dict[str, Any]:
    from .paint import colours

    return colours(ax)


def titled(ax: "Axes", title: str) -> "Axes":
    ax.set_title(title, fontsize="medium", parse_math=False, usetex=False)
    return ax


def chart(ax: "Axes", xlabel: str, ylabel: str) -> "Axes":
    """Label the axes, remove two sides of their frame, and add a faint grid."""
    ax.set(xlabel=xlabel, ylabel=ylabel, axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color=palette(ax)["faint"])
    return ax


def logarithmic(axis: "Axis", unit: str = "") -> None:
    """A logarithmic scale with plain numbers, also between the powers of ten if there is room."""

    def plain(x: float, _: Any = None) -> str:
        return f"{x:,.10g}{unit}" if 1e-4 <= x < 1e7 else f"{x:.0e}{unit}"

    def between(x: float, _: Any) -> str:
        low, high = axis.get_view_interval()
        digits = "123456789" if high < 6 * low else "25" if high < 300 * low else ""
        return plain(x) if f"{x:.0e}"[0] in digits else ""

    axis.axes.set(**{f"{axis.axis_name}scale": "log"})  # type: ignore[attr-defined]
    axis.set_major_formatter(plain)
    axis.set_minor_formatter(between)


def legend(ax: "Axes", handles: list[Any], names: list[str]) -> None:
    """A legend, beside the axes if it is long, with the names as they are, even `$x$` or `_x`."""
    blanks = [" "] * len(names)
    beside = {"loc": "upper left", "bbox_to_anchor": (1, 1)} if len(names) > 5 else {"loc": "best"}
    box = ax.legend(handles, blanks, edgecolor="none", fontsize="small", handlelength=3, **beside)
    for entry, name in zip(box.get_texts(), names, strict=True):
        entry.set(text=name, parse_math=False, usetex=False)
