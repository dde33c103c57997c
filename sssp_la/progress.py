"""Progress bars, on standard error or in a notebook."""

import sys
from typing import Any


def progress_bar(total: int, what: str, unit: str, shown: bool | None = True) -> Any:
    """Return a tqdm bar.

    With `shown=None`, the bar appears only in a terminal or a notebook, and only once the work has
    taken two seconds. It is then erased when the work ends.
    """
    from tqdm import tqdm

    in_notebook = _in_notebook()
    watched = in_notebook or (sys.stderr is not None and sys.stderr.isatty())
    return tqdm(
        total=total,
        desc=what,
        unit=unit,
        # A notebook shows standard error in a red block, which stays after the bar is erased.
        file=sys.stdout if in_notebook else sys.stderr,
        disable=not (watched if shown is None else shown),
        delay=2 if shown is None else 0,
        leave=shown is not None,
    )


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
