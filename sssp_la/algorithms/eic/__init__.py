"""EIC, which stands for Edge Indexing and Classification.

`windows` explains the algorithm and has its loop. `gaps` chooses the width of each window.
`settled` keeps track of the edges that have been put off, and chooses whether to push or pull them.
"""

from .windows import eic

__all__ = ["eic"]
