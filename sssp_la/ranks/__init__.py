"""One graph whose edges are divided among several MPI processes, which are called ranks.

`partition` has the public call, `layout` decides which rank holds each edge, `share` presents the
divided matrix to the algorithms, and `team` sends every message. MPI is not loaded until a graph is
partitioned. docs/scaling.md is the guide.
"""
