"""A scene as one picture of 16 to 9, and such pictures as PDF, GIF or SVG."""

import io
import textwrap
from collections.abc import Callable, Iterable, Iterator
from html import escape
from typing import Any

from ..display import one_line
from ..errors import import_extra
from .scenes import Scene, Scenes
from .shapes import PALETTE, Picture, Shape, extent, moved, text, with_legend

_WIDTH, _HEIGHT, _MARGIN, _TOP, _BOTTOM = 1280, 720, 24, 140, 655
#: The left edge and the width of the column of code, and the most lines of code in it.
_SIDE, _COLUMN, _CODE_LINES = 900, 362, 17
#: Where each picture goes: left, top, width and height.
_PLACES = {
    "graph": (_MARGIN, _TOP, 450, 420),
    "product": (484, _TOP + 30, 400, 485),
    "map": (_MARGIN, _TOP + 30, 860, 485),
    "counts": (_MARGIN, _TOP + 30, 860, 485),
    "history": (_SIDE, 495, _COLUMN, 160),
}
_MILLISECONDS_PER_STEP, _LONGEST_PLAY = 2_000, 40_000


def slide(scenes: Scenes, scene: Scene) -> Picture:
    whole = _WIDTH - 2 * _MARGIN
    middle = 684 if "product" in scene.pictures else 454
    shapes = [
        text(scenes.title, _MARGIN, 30, 20, room=whole - 280, anchor="start"),
        text(scene.round, _WIDTH - _MARGIN, 30, 17, "muted", anchor="end"),
        *_sentence(" ".join(scene.sentence), whole),
        text(scene.formula, middle, _TOP + 12, 19, room=410),
        *_code(scene),
    ]
    for name, picture in scene.pictures.items():
        (x, y, width, height), picture = _PLACES[name], with_legend(picture)
        scale = min(width / picture.width, height / picture.height, 1.4)
        shapes += moved(_joined(picture.shapes), x + (width - scale * picture.width) / 2, y, scale)
    state = [f"{name}: {words}" if name else words for name, words in scene.state]
    shapes += _paragraph(state, _SIDE, 432, _COLUMN, 4 if "history" in scene.pictures else 13, 12)
    masked = scene.frame.masked.tolist() if scene.frame else []
    sums = [f"{name}: {sum_}{', masked' * bool(masked[v])}" for v, name, sum_, _ in scene.sums]
    shapes += _paragraph(sums, _MARGIN, 578, 450, 5, 13)
    key = "  ·  ".join(f"{symbol}: {meaning}" for symbol, meaning in scene.symbols)
    shapes += _paragraph([scenes.note, key], _MARGIN, _BOTTOM + 18, whole, 3, 11.5, "muted")
    return Picture(_WIDTH, _HEIGHT, shapes)


def _sentence(words: str, width: float) -> Iterator[Shape]:
    """A long text is set in smaller type, so that its last sentence is not cut off."""
    for lines, size in (4, 15), (5, 12), (6, 10), (7, 8.5):
        if len(textwrap.wrap(words, _columns(width, size))) <= lines:
            break
    return _paragraph([words], _MARGIN, 66, width, lines, size)


def _columns(width: float, size: float) -> int:
    return int(width / (0.9 * extent("n", size)))


def _paragraph(
    texts: list[str], x: float, y: float, width: float, most: int, size: float, ink: str = "ink"
) -> Iterator[Shape]:
    columns = _columns(width, size)
    lines = [line for words in texts for line in textwrap.wrap(words, columns)]
    if len(lines) > most:
        lines[most - 1 :] = [f"{lines[most - 1][: columns - 2]} …"]
    for k, line in enumerate(lines):
        yield text(line, x, y + 1.33 * size * k, size, ink, 1.12 * width, anchor="start")


def _code(scene: Scene) -> Iterator[Shape]:
    """The loop, or as much of it as fits around the marked line."""
    size = 11.5
    columns = int((_COLUMN - 8) / extent("n", size))
    rows = [(mark, one_line(part)) for mark, line in scene.loop for part in _wrapped(line, columns)]
    mark = next((k for k, (is_marked, _) in enumerate(rows) if is_marked), 0)
    start = max(min(mark - _CODE_LINES // 2, len(rows) - _CODE_LINES), 0)
    for k, (is_marked, line) in enumerate(rows[start : start + _CODE_LINES]):
        y = _TOP + 16 * k
        if is_marked:
            yield Shape("box", (_SIDE - 4, y, _COLUMN + 4, 16), 0, "pale-orange")
        ink = "ink" if is_marked else "muted"
        yield text(line, _SIDE, y + 8, size, ink, anchor="start", code=True)


def _wrapped(line: str, columns: int) -> list[str]:
    """A comment that does not fit goes under its code."""
    indent = " " * min(len(line) - len(line.lstrip()) + 4, columns // 2)
    code, mark, comment = line.partition("  #")
    parts = [code, f"{indent}#{comment}"] if mark and len(line) > columns else [line]
    wrapper = textwrap.TextWrapper(columns, subsequent_indent=indent, break_on_hyphens=False)
    return [row for part in parts for row in wrapper.wrap(part)]


def _joined(shapes: list[Shape]) -> list[Shape]:
    """Strokes of one style as one shape, which is drawn far sooner than thousands."""
    points: dict[tuple[int, str, float], list[float]] = {}
    for shape in shapes:
        if shape.kind == "strokes":
            points.setdefault((shape.layer, shape.stroke, shape.width), []).extend(shape.at)
    strokes = [Shape("strokes", tuple(at), k, "", ink, w) for (k, ink, w), at in points.items()]
    return strokes + [shape for shape in shapes if shape.kind != "strokes"]


def _figures(pictures: Iterable[Picture], dpi: int) -> Iterator[Any]:
    new = import_extra("matplotlib.figure", "viz").Figure
    from .paint import paint

    for picture in pictures:
        figure = new((picture.width / 96, picture.height / 96), dpi, layout="none")
        paint(picture, figure.add_axes((0, 0, 1, 1)))
        yield figure


def _pdf(pictures: Iterable[Picture]) -> bytes:
    backend, content = import_extra("matplotlib.backends.backend_pdf", "viz"), io.BytesIO()
    with backend.PdfPages(content, metadata={"CreationDate": None}) as pages:
        for figure in _figures(pictures, 96):
            pages.savefig(figure)
    return content.getvalue()


def _gif(pictures: Iterable[Picture]) -> bytes:
    agg, image = (import_extra(x, "viz") for x in ("matplotlib.backends.backend_agg", "PIL.Image"))
    frames, content = [], io.BytesIO()
    for figure in _figures(pictures, 96):
        pixels, size = agg.FigureCanvasAgg(figure).print_to_buffer()
        frames.append(image.frombytes("RGBA", size, pixels).convert("RGB").quantize(method=2))
    pause = min(_MILLISECONDS_PER_STEP, _LONGEST_PLAY // len(frames))
    frames[0].save(content, "GIF", save_all=True, append_images=frames[1:], duration=pause, loop=0)
    return content.getvalue()


def _svg(pictures: Iterable[Picture]) -> bytes:
    """Words stay text, so that an editor can change them."""
    (picture,) = pictures
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {picture.width} {picture.height}"'
        ' font-family="DejaVu Sans, Verdana, sans-serif" xml:space="preserve">',
        f'<rect width="100%" height="100%" fill="{PALETTE["paper"][0]}"/>',
        *map(_svg_element, sorted(picture.shapes, key=lambda shape: shape.layer)),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def _svg_element(shape: Shape) -> str:
    fill, stroke = (PALETTE[name][0] if name else "none" for name in (shape.fill, shape.stroke))
    x, y, *rest = at = [f"{k:.1f}" for k in shape.at]
    if shape.kind == "text":
        more = f' transform="rotate(-90 {x} {y})"' * shape.turned
        more += ' font-family="DejaVu Sans Mono, monospace"' * shape.code
        more += f' stroke="{stroke}" stroke-width="3" paint-order="stroke"' * bool(shape.stroke)
        return (
            f'<text x="{x}" y="{y}" dy=".35em" font-size="{rest[0]}" fill="{fill}" '
            f'text-anchor="{shape.anchor}"{more}>{escape(shape.text)}</text>'
        )
    strokes = ("M{} {}L{} {}" * (len(at) // 4)).format(*at)
    outline = {
        "box": f'rect x="{x}" y="{y}" width="{rest[0]}" height="{rest[-1]}"',
        "disc": f'circle cx="{x}" cy="{y}" r="{rest[0]}"',
        "line": f'polyline points="{" ".join(at)}"',
        "polygon": f'polygon points="{" ".join(at)}"',
        "curve": f'path d="M{x} {y}Q{" ".join(rest)}"',
        "strokes": f'path d="{strokes}" stroke-linecap="round"',
    }[shape.kind]
    dashes = f' stroke-dasharray="{3 * shape.width:.1f} {2.4 * shape.width:.1f}"' * shape.dashed
    return f'<{outline} fill="{fill}" stroke="{stroke}" stroke-width="{shape.width:.2f}"{dashes}/>'


WRITERS: dict[str, Callable[[Iterable[Picture]], bytes]] = {"pdf": _pdf, "gif": _gif, "svg": _svg}
