"""Independent checks of an answer and of a solver. They use none of our solvers."""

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
