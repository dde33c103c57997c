"""Shortest paths as linear algebra, on SuiteSparse:GraphBLAS."""
