"""Gaussian elimination over the min-plus semiring: factors, substitution and their file."""
