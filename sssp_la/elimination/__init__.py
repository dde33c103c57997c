"""Gaussian elimination over the min-plus semiring, which makes repeated searches quick.

`factorization` has the public calls. `factors` computes the factors, `substitution` searches with
them, and `arrays` stores them. `hub_building` and `hubs` derive hub labels from the factors, which
answer queries between pairs of vertices without a search.
"""
