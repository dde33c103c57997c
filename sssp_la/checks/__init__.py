"""Two independent checks of an answer. They use NumPy and SciPy, and none of our solvers."""

from .comparison import verify
from .equations import certify
from .report import Report

__all__ = ["Report", "certify", "verify"]
