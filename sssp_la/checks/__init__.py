"""Check whether shortest-path distances are right, and whether a solver is right.

`verify` and `certify` check one answer, and `check_solver` tests a function on many graphs. The
checks use none of sssp_la's own algorithms. docs/verification.md explains them.
"""

from .comparison import verify
from .equations import certify
from .examination import check_solver
from .report import Report
from .syllabus import write_corpus
from .verdict import Counterexample, SolverReport

__all__ = [
    "Counterexample",
    "Report",
    "SolverReport",
    "certify",
    "check_solver",
    "verify",
    "write_corpus",
]
