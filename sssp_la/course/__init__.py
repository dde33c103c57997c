"""What the notebooks of the course share: small graphs, tables, and the marking of exercises.

This package needs pandas and IPython, which the extra `course` installs.
"""

from .graphs import copy_sample_graphs, lettered, renamed
from .marking import check, check_function, mark
from .tables import show

__all__ = ["check", "check_function", "copy_sample_graphs", "lettered", "mark", "renamed", "show"]
