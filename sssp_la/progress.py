"""Progress bars, on standard error or in a notebook."""

import sys
import warnings
from typing import Any


def progress_bar(total: int, what: str, unit: str, shown: bool | None = True) -> Any:
    """A tqdm bar. With `shown=None` it appears only for long work in a terminal or a notebook."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # without ipywidgets, tqdm warns and draws text
        from tqdm.auto import tqdm

    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return tqdm(
        total=total,
        desc=what,
        unit=unit,
        disable=not (watched if shown is None else shown),
        delay=2 if shown is None else 0,
        leave=shown is not None,
    )
