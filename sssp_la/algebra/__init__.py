"""The few semiring steps that every algorithm is made of.

GraphBLAS makes each pass over edges. Vectors live in NumPy arrays, which it reads in place.
"""
