"""Markdown files in which the benchmark owns only the text between its marks."""

import os
import platform
import re
from importlib import metadata
from pathlib import Path

from .. import __version__
from ..errors import ParameterError
from ..io import atomic_write

_MARK = re.compile(r"<!-- (/?)bench:([\w-]+) -->")
_PACKAGES = (
    *("suitesparse-graphblas", "python-graphblas", "numpy", "scipy"),
    *("igraph", "networkit", "rustworkx", "edsger", "pandana", "networkx", "distributed"),
)


def read_document(path: Path) -> tuple[str, dict[str, slice]]:
    """The text, empty for a new file, and where each section's content lies in it."""
    text = path.read_bytes().decode(errors="surrogateescape") if path.exists() else ""
    marks, places = _MARK.finditer(text), {}
    for opening in marks:
        closing, name = next(marks, None), opening[2]
        if opening[1] or closing is None or closing.groups() != ("/", name) or name in places:
            raise ParameterError(
                f"{path}, line {text.count(chr(10), 0, opening.start()) + 1}: section {name} needs "
                f"one <!-- bench:{name} --> and then one <!-- /bench:{name} -->"
            )
        places[name] = slice(opening.end(), closing.start())
    return text, places


def replace_section(path: Path, name: str, title: str, content: str) -> None:
    """A section that the file lacks is added at the end, under its title."""
    text, places = read_document(path)
    content = f"\n{content}\n"
    if place := places.get(name):
        text = text[: place.start] + content + text[place.stop :]
    else:
        text += "\n" * (2 - len(text) + len(text.rstrip("\n"))) if text else ""
        text += f"## {title}\n\n<!-- bench:{name} -->{content}<!-- /bench:{name} -->\n"
    with atomic_write(path) as file:
        file.write(text.encode(errors="surrogateescape"))


def processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores"


def machine() -> str:
    parts = [processor()]
    if hasattr(os, "sysconf"):
        parts.append(f"{os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 2**30:.0f} GiB")
    parts += [f"{platform.system()} {platform.machine()}", f"Python {platform.python_version()}"]
    parts.append(f"sssp_la {__version__}")
    for package in _PACKAGES:
        for found in list(metadata.distributions(name=package))[:1]:
            parts.append(f"{package} {found.version}")
    return f"The latest run: {', '.join(parts)}."
