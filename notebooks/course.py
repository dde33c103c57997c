"""Keeps saved copies of the notebooks of version 0.3 working, which import from `course`."""

from sssp_la.course import check, check_function, lettered, renamed, show

__all__ = ["check", "check_function", "lettered", "renamed", "show"]
