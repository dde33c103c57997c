"""What the notebooks of the course share: small graphs, tables, and the marking of exercises.

It needs pandas and IPython, which `pip install "sssp_la[course]"` installs.
"""

from .graphs import lettered, renamed
from .marking import check, check_function
from .tables import show

__all__ = ["check", "check_function", "lettered", "renamed", "show"]
