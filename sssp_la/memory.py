"""Asking for memory before it is taken."""

import math
import os
import re
from pathlib import Path

from .errors import LimitError


def require_memory(size: int, what: str, advice: str = "ask for less") -> None:
    if size > 1 << 26 and size > (room := available_memory()):
        raise LimitError(
            f"{what} take {gigabytes(size)}, and {gigabytes(room)} of memory are free; {advice}"
        )


def available_memory() -> float:
    """Linux lets an allocation succeed and ends the process later, so it is asked first."""
    limits = [math.inf]
    for file, pattern, unit in [
        ("/proc/meminfo", r"MemAvailable:\s*(\d+)", 1024),
        ("/sys/fs/cgroup/memory.max", r"(\d+)", 1),
    ]:
        if os.access(file, os.R_OK) and (found := re.search(pattern, Path(file).read_text())):
            limits.append(int(found[1]) * unit)
    if "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ()):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return min(limits)


def gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB"
