"""Puts a picture on matplotlib axes. Importing this module imports matplotlib."""

from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.text import Text

from .shapes import PALETTE, Picture, Shape

_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


def colours(ax: Axes) -> dict[str, Any]:
    """The palette that suits the background of the axes."""
    *paper, opacity = to_rgba(ax.get_facecolor())
    if not opacity:  # nothing to go by but the colour of the text
        paper = [1 - part for part in to_rgb(ax.xaxis.label.get_color())]
    dark = bool(np.mean(paper) < 0.5)
    return {name: both[dark] for name, both in PALETTE.items()} | {"": "none"}


def paint(picture: Picture, ax: Axes) -> None:
    ax.set(xlim=(0, picture.width), ylim=(picture.height, 0), aspect="equal", anchor="N")
    ax.set_axis_off()
    palette = colours(ax)
    for kind, group in groupby(sorted(picture.shapes, key=_order), _order):
        shapes = list(group)
        if shapes[0].kind != "text":
            ax.add_collection(_Outlines(shapes, palette, zorder=kind[0]), autolim=False)
            continue
        for shape in shapes:
            ax.add_artist(_Words(shape, palette))


def _order(shape: Shape) -> tuple[int, bool, bool]:
    return shape.layer, shape.dashed, shape.kind == "strokes"


def _points_per_unit(ax: Any) -> float:
    """Known only when drawing, since a layout engine or the user may resize the axes."""
    return float(ax.transData.get_matrix()[0, 0] * 72 / ax.figure.dpi)


class _Outlines(PathCollection):
    def __init__(self, shapes: list[Shape], palette: dict[str, Any], zorder: int) -> None:
        super().__init__(
            [_path(shape) for shape in shapes],
            facecolors=[palette[shape.fill] for shape in shapes],
            edgecolors=[palette[shape.stroke] for shape in shapes],
            linestyles=[(0, (3, 2.4))] if shapes[0].dashed else "solid",
            capstyle="round" if shapes[0].kind == "strokes" else "butt",
            zorder=zorder,
        )
        self._widths = np.array([shape.width for shape in shapes])

    def draw(self, renderer: Any) -> None:
        self.set_linewidth((self._widths * _points_per_unit(self.axes)).tolist())
        super().draw(renderer)


class _Words(Text):
    def __init__(self, shape: Shape, palette: dict[str, Any]) -> None:
        x, y, self._size = shape.at
        self._halo = shape.stroke and palette[shape.stroke]
        super().__init__(
            x, y, shape.text, color=palette[shape.fill], parse_math=False, usetex=False
        )
        self.set(ha=_ALIGNMENTS[shape.anchor], va="center_baseline", zorder=shape.layer)
        if shape.code:
            self.set_fontfamily("monospace")
        self.set(rotation=90 * shape.turned, rotation_mode="anchor", in_layout=False)

    def draw(self, renderer: Any) -> None:
        size = self._size * _points_per_unit(self.axes)
        self.set_fontsize(size)
        if self._halo:
            self.set_path_effects([withStroke(linewidth=0.35 * size, foreground=self._halo)])
        super().draw(renderer)


def _path(shape: Shape) -> Path:
    if shape.kind == "disc":
        return Path.circle((shape.at[0], shape.at[1]), shape.at[2])
    points = np.reshape(shape.at, (-1, 2))
    if shape.kind == "curve":
        return Path(points, [Path.MOVETO, Path.CURVE3, Path.CURVE3])
    if shape.kind == "strokes":  # a stroke of no length would not be drawn
        points = points + np.resize([(0, 0), (0.05, 0)], points.shape)
        return Path(points, [Path.MOVETO, Path.LINETO] * (len(points) // 2), readonly=True)
    if shape.kind == "line":
        return Path(points)
    if shape.kind == "box":
        points = points[0] + points[1] * [(0, 0), (1, 0), (1, 1), (0, 1)]
    return Path([*points, points[0]], closed=True)
