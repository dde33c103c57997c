"""One file for each algorithm, written in the public names of `sssp_la.algebra`.

The docstrings in this package share the following notation.

    A              the graph's matrix, in which A[u, v] is the weight of the edge u → v
    d              the least distance found so far for each vertex
    f              the frontier: a sparse vector that holds d[u] for a few chosen vertices u
    f min.+ A      the vector whose entry v is the least f[u] + A[u, v] over the u in f
    d min= x       lower each entry of d to the entry of x, if that is less
    d⟨c⟩, d⟨¬c⟩    a mask: write to d only where c is true, or only where c is false

To relax the edge u → v is to try d[u] + A[u, v] as a shorter distance for v. To expand a vertex is
to relax the edges that leave it, so `d min= f min.+ A` expands every vertex of f. Multiplying one
frontier is a round. A distance is final when it cannot change any more. docs/glossary.md defines
the other terms, and docs/algorithms.md compares the algorithms.
"""
